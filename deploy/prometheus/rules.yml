groups:
  - name: hemogrid-recording
    rules:
      - record: phase_rank:hemogrid_phase_seconds:rate2m
        expr: rate(hemogrid_phase_duration_seconds_sum[2m])
      - record: rank:hemogrid_busy_seconds:rate2m
        expr: sum without (phase) (phase_rank:hemogrid_phase_seconds:rate2m{phase!~"exchange|output"})
      - record: phase_rank:hemogrid_points_per_second:rate2m
        expr: >
          rate(hemogrid_phase_points_total{phase=~"interpolate|spread"}[2m])
          / (phase_rank:hemogrid_phase_seconds:rate2m > 0)

  - name: hemogrid-alerts
    rules:
      # Lengthen the window if one step, or one output, takes minutes.
      - alert: HemogridRunStalled
        expr: changes(hemogrid_step[5m]) == 0 and hemogrid_step offset 5m
        labels: { severity: critical }
        annotations:
          summary: The run at {{ $labels.instance }} has not taken a step for 5 minutes.
      - alert: HemogridNodeLost
        expr: >
          increase(hemogrid_recoveries_total[10m]) > 0
          or (hemogrid_nodes < hemogrid_expected_nodes and hemogrid_step > 0)
        labels: { severity: warning }
        annotations:
          summary: The run at {{ $labels.instance }} has lost a node.
      - alert: HemogridStraggler
        expr: >
          rank:hemogrid_busy_seconds:rate2m > ignoring (rank) group_left
          1.3 * avg without (rank) (rank:hemogrid_busy_seconds:rate2m > 0)
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Node {{ $labels.rank }} of the run at {{ $labels.instance }} keeps the others waiting.
      - alert: HemogridVolumeDrifting
        expr: hemogrid_volume_drift_ratio > 0.01
        labels: { severity: warning }
        annotations:
          summary: A cell in the run at {{ $labels.instance }} has changed its volume by over 1%.
      - alert: HemogridCheckpointOld
        expr: hemogrid_checkpoint_age_seconds > 1800
        labels: { severity: warning }
        annotations:
          summary: The run at {{ $labels.instance }} has written no checkpoint for 30 minutes.
