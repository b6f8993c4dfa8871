# For promtool test rules. Each alert fires for the node "bad", and not for the node "good".
rule_files: [../../../../config/prometheus/alerts.yml]

tests:
  - interval: 1m
    input_series:
      - series: 'up{job="starmesh",instance="bad"}'
        values: 1 0x10
      - series: 'up{job="starmesh",instance="good"}'
        values: 1x3 0 1x6
    alert_rule_test:
      - {alertname: StarmeshUnreachable, eval_time: 2m, exp_alerts: []}
      - alertname: StarmeshUnreachable
        eval_time: 4m
        exp_alerts:
          - exp_labels: {instance: bad, job: starmesh, severity: critical}
            exp_annotations:
              summary: "bad does not answer: it is down, stuck, or cut off from Prometheus"

  - interval: 1m
    input_series:
      - series: 'starmesh_neighbors{instance="bad"}'
        values: 2 0x10
      - series: 'starmesh_neighbors{instance="good"}'
        values: 1x3 0 1x6
    alert_rule_test:
      - {alertname: StarmeshNodeIsolated, eval_time: 2m, exp_alerts: []}
      - alertname: StarmeshNodeIsolated
        eval_time: 4m
        exp_alerts:
          - exp_labels: {instance: bad, severity: critical}
            exp_annotations:
              summary: "bad has no neighbor; run starmesh doctor there"

  - interval: 1m
    input_series:
      - series: 'starmesh_link_failures_total{instance="bad",reason="mac_feedback"}'
        values: 0+1x20
      - series: 'starmesh_link_failures_total{instance="good",reason="goodbye"}'
        values: 0+1x20
      - series: 'starmesh_link_failures_total{instance="good",reason="mac_feedback"}'
        values: 0x5 2x15
    alert_rule_test:
      - {alertname: StarmeshLinkFlapping, eval_time: 2m, exp_alerts: []}
      - alertname: StarmeshLinkFlapping
        eval_time: 15m
        exp_alerts:
          - exp_labels: {instance: bad, severity: warning}
            exp_annotations:
              summary: "Links of bad keep failing; starmesh neighbors says which, and why"

  - interval: 1m
    input_series:
      - series: 'starmesh_uplinks{instance="bad",state="dead"}'
        values: 0 1 0 1
      - series: 'starmesh_uplinks{instance="bad",state="damped"}'
        values: 0 0 1 0
      - series: 'starmesh_uplinks{instance="good",state="dead"}'
        values: 0 1 0 0
      - series: 'starmesh_uplinks{instance="good",state="alive"}'
        values: 1 0 1 1
    alert_rule_test:
      - {alertname: StarmeshUplinkDown, eval_time: 2m, exp_alerts: []}
      - alertname: StarmeshUplinkDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {instance: bad, severity: warning}
            exp_annotations:
              summary: "An uplink of bad is dead or flapping; starmesh status says which"

  - interval: 1m
    input_series:
      - series: 'starmesh_duplicate_id{instance="bad"}'
        values: 0 0 1
      - series: 'starmesh_duplicate_id{instance="good"}'
        values: 0 0 0
    alert_rule_test:
      - {alertname: StarmeshDuplicateId, eval_time: 1m, exp_alerts: []}
      - alertname: StarmeshDuplicateId
        eval_time: 2m
        exp_alerts:
          - exp_labels: {instance: bad, severity: critical}
            exp_annotations:
              summary: "bad sees two routers with one id; look for a cloned card"

  - interval: 1m
    input_series:
      - series: 'starmesh_shared_prefix{instance="bad",prefix="10.1.2.0/24",router="10.0.0.9"}'
        values: 1x5
      - series: 'starmesh_shared_prefix{instance="good"}'
        values: 0 0 stale 0 0 0
      - series: 'starmesh_shared_prefix{instance="good",prefix="10.1.2.50/32",router="10.0.0.9"}'
        values: _ _ 1 stale
    alert_rule_test:
      - {alertname: StarmeshSharedPrefix, eval_time: 1m, exp_alerts: []}
      - alertname: StarmeshSharedPrefix
        eval_time: 5m
        exp_alerts:
          - exp_labels: {instance: bad, prefix: 10.1.2.0/24, router: 10.0.0.9, severity: warning}
            exp_annotations:
              summary: "Router 10.0.0.9 announces 10.1.2.0/24, as bad does"

  - interval: 1m
    input_series:
      - series: 'starmesh_dropped_packets_total{instance="bad",reason="wrong_key"}'
        values: 0+3x20
      - series: 'starmesh_dropped_packets_total{instance="good",reason="unproven"}'
        values: 0+3x20
      - series: 'starmesh_dropped_packets_total{instance="good",reason="replay"}'
        values: 0x9 1x10
    alert_rule_test:
      - {alertname: StarmeshAuthenticationFailures, eval_time: 5m, exp_alerts: []}
      - alertname: StarmeshAuthenticationFailures
        eval_time: 12m
        exp_alerts:
          - exp_labels: {instance: bad, reason: wrong_key, severity: warning}
            exp_annotations:
              summary: "bad keeps refusing packets (wrong_key); starmesh doctor names the sender"

  - interval: 1m
    input_series:
      - series: 'starmesh_control_bytes_total{instance="bad",direction="sent",type="update"}'
        values: 0+600x400 240600+30000x40
      - series: 'starmesh_control_bytes_total{instance="good",direction="sent",type="update"}'
        values: 0+30000x441
      - series: 'starmesh_control_bytes_total{instance="good but quiet",direction="sent",type="hello"}'
        values: 0+60x400 24060+600x40
    alert_rule_test:
      - {alertname: StarmeshOverheadRising, eval_time: 400m, exp_alerts: []}
      - alertname: StarmeshOverheadRising
        eval_time: 430m
        exp_alerts:
          - exp_labels: {instance: bad, direction: sent, severity: warning}
            exp_annotations:
              summary: "bad sends three times its usual control traffic"

  - interval: 1m
    input_series:
      - series: 'starmesh_last_reload_failed{instance="bad"}'
        values: 0 1x15
      - series: 'starmesh_last_reload_failed{instance="good"}'
        values: 0x8 1 1 0x5
    alert_rule_test:
      - {alertname: StarmeshReloadRefused, eval_time: 5m, exp_alerts: []}
      - alertname: StarmeshReloadRefused
        eval_time: 11m
        exp_alerts:
          - exp_labels: {instance: bad, severity: warning}
            exp_annotations:
              summary: "bad refused its configuration, and would not start with it"
