# promtool test rules rules.test.yml
rule_files: [rules.yml]
evaluation_interval: 1m
tests:
  - name: a run that stops stepping
    interval: 1m
    input_series:
      - series: 'hemogrid_step{instance="a"}'
        values: '0+100x5 500x10'
    alert_rule_test:
      - { eval_time: 8m, alertname: HemogridRunStalled, exp_alerts: [] }
      - eval_time: 12m
        alertname: HemogridRunStalled
        exp_alerts:
          - exp_labels: { instance: a, severity: critical }
            exp_annotations:
              summary: The run at a has not taken a step for 5 minutes.
  - name: a recovery
    interval: 1m
    input_series:
      - series: 'hemogrid_recoveries_total{instance="a"}'
        values: '0x5 1x5'
    alert_rule_test:
      - { eval_time: 4m, alertname: HemogridNodeLost, exp_alerts: [] }
      - eval_time: 7m
        alertname: HemogridNodeLost
        exp_alerts:
          - exp_labels: { instance: a, severity: warning }
            exp_annotations:
              summary: The run at a has lost a node.
  - name: a node that stays away, but not one that has yet to come
    interval: 1m
    input_series:
      - series: 'hemogrid_nodes{instance="a"}'
        values: '1x10'
      - series: 'hemogrid_expected_nodes{instance="a"}'
        values: '2x10'
      - series: 'hemogrid_step{instance="a"}'
        values: '0x5 1+1x5'
    alert_rule_test:
      - { eval_time: 4m, alertname: HemogridNodeLost, exp_alerts: [] }
      - eval_time: 7m
        alertname: HemogridNodeLost
        exp_alerts:
          - exp_labels: { instance: a, severity: warning }
            exp_annotations:
              summary: The run at a has lost a node.
  - name: one slow node
    interval: 1m
    input_series:
      - series: 'hemogrid_phase_duration_seconds_sum{instance="a",phase="fluid",rank="0"}'
        values: '0+20x20'
      - series: 'hemogrid_phase_duration_seconds_sum{instance="a",phase="fluid",rank="1"}'
        values: '0+55x20'
    alert_rule_test:
      - { eval_time: 4m, alertname: HemogridStraggler, exp_alerts: [] }
      - eval_time: 15m
        alertname: HemogridStraggler
        exp_alerts:
          - exp_labels: { instance: a, severity: warning, rank: '1' }
            exp_annotations:
              summary: Node 1 of the run at a keeps the others waiting.
  - name: a leaking cell
    interval: 1m
    input_series:
      - series: 'hemogrid_volume_drift_ratio{instance="a"}'
        values: '0+0.002x10'
    alert_rule_test:
      - { eval_time: 4m, alertname: HemogridVolumeDrifting, exp_alerts: [] }
      - eval_time: 8m
        alertname: HemogridVolumeDrifting
        exp_alerts:
          - exp_labels: { instance: a, severity: warning }
            exp_annotations:
              summary: A cell in the run at a has changed its volume by over 1%.
  - name: no checkpoints
    interval: 1m
    input_series:
      - series: 'hemogrid_checkpoint_age_seconds{instance="a"}'
        values: '0+60x40'
    alert_rule_test:
      - { eval_time: 25m, alertname: HemogridCheckpointOld, exp_alerts: [] }
      - eval_time: 35m
        alertname: HemogridCheckpointOld
        exp_alerts:
          - exp_labels: { instance: a, severity: warning }
            exp_annotations:
              summary: The run at a has written no checkpoint for 30 minutes.
