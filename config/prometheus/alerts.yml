groups:
  - name: starmesh
    rules:
      - alert: StarmeshUnreachable
        expr: up{job="starmesh"} == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer: it is down, stuck, or cut off from Prometheus"

      - alert: StarmeshNodeIsolated
        expr: starmesh_neighbors == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has no neighbor; run starmesh doctor there"

      # The counter sees the failures that fall between two scrapes, which starmesh_link_up would miss.
      - alert: StarmeshLinkFlapping
        expr: sum without (reason) (increase(starmesh_link_failures_total{reason!="goodbye"}[15m])) > 5
        labels: {severity: warning}
        annotations:
          summary: "Links of {{ $labels.instance }} keep failing; starmesh neighbors says which, and why"

      # The sum stays above 0 while a flapping uplink alternates between the two states.
      - alert: StarmeshUplinkDown
        expr: sum without (state) (starmesh_uplinks{state=~"dead|damped"}) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "An uplink of {{ $labels.instance }} is dead or flapping; starmesh status says which"

      - alert: StarmeshDuplicateId
        expr: starmesh_duplicate_id == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} sees two routers with one id; look for a cloned card"

      - alert: StarmeshSharedPrefix
        expr: starmesh_shared_prefix == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Router {{ $labels.router }} announces {{ $labels.prefix }}, as {{ $labels.instance }} does"

      - alert: StarmeshAuthenticationFailures
        expr: rate(starmesh_dropped_packets_total{reason=~"unsigned|wrong_key|replay"}[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps refusing packets ({{ $labels.reason }}); starmesh doctor names the sender"

      # Three times the last six hours' rate, and enough to matter.
      - alert: StarmeshOverheadRising
        expr: |
          sum without (type) (rate(starmesh_control_bytes_total{direction="sent"}[15m]))
            > 3 * sum without (type) (rate(starmesh_control_bytes_total{direction="sent"}[6h] offset 15m))
            > 100
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} sends three times its usual control traffic"

      - alert: StarmeshReloadRefused
        expr: starmesh_last_reload_failed == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refused its configuration, and would not start with it"
