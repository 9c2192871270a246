global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - rules.yml

scrape_configs:
  # One scrape of the coordinator covers the whole cluster. Start it with --listen HOST:7400.
  - job_name: hemogrid
    static_configs:
      - targets: ['coordinator:7400']
    # A file beside this one that holds HEMOGRID_READ_TOKEN. With TLS, add "scheme: https" and a tls_config.
    authorization:
      credentials_file: read-token
