apiVersion: 1
providers:
  - name: hemogrid
    type: file
    options:
      path: /var/lib/grafana/dashboards
