# Alert rules for Prometheus. They expect Lonja to be scraped under the job name "lonja".
# Outside the hours of its calendar a feed is "closed", which no rule takes for a fault.
groups:
  - name: lonja
    rules:
      - alert: LonjaDown
        expr: up{job="lonja"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer"

      - alert: LonjaStalled
        expr: lonja_healthy == 0
        labels: { severity: critical }
        annotations:
          summary: "The event loop of {{ $labels.instance }} has stalled: restart it"

      - alert: LonjaMarketDark
        expr: |
          sum without (feed, state) (lonja_feed_state{state=~"connecting|recovering|down"}) > 0
          unless sum without (feed, state) (lonja_feed_state{state="live"}) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.market }} is open, and none of its feeds is live"

      # The states are summed, so that a feed which passes between them does not reset the wait.
      - alert: LonjaFeedNotLive
        expr: sum without (state) (lonja_feed_state{state=~"connecting|recovering|down"}) > 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.feed }} should be live by now"

      - alert: LonjaFeedLeftStopped
        expr: sum without (state) (lonja_feed_state{state="disabled"}) > 0
        for: 30m
        labels: { severity: info }
        annotations:
          summary: "{{ $labels.feed }} was stopped by an operator, and will not start by itself"

      - alert: LonjaBooksNotLive
        expr: |
          sum without (state) (lonja_feed_books{state!="live"}) > 0
          and ignoring (state) lonja_feed_state{state="live"} == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.feed }} is live, but {{ $value }} of its books are not"

      - alert: LonjaTradesLost
        expr: increase(lonja_feed_losses_total[5m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.feed }} may have lost trades, and subscribers were sent a gap"

      - alert: LonjaFailoversRepeat
        expr: increase(lonja_feed_failovers_total[15m]) >= 3
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.feed }} keeps failing over"

      - alert: LonjaLineSilent
        expr: |
          rate(lonja_feed_line_packets_total{line!~"catalog.*"}[1m]) == 0
          and ignoring (line, state) lonja_feed_state{state="live"} == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "Line {{ $labels.line }} of {{ $labels.feed }} is silent, so the other has no spare"

      - alert: LonjaLineLosing
        expr: rate(lonja_feed_line_lost_messages_total[2m]) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Line {{ $labels.line }} of {{ $labels.feed }} keeps losing packets"

      - alert: LonjaBadMessages
        expr: increase(lonja_feed_bad_messages_total[5m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.feed }} has refused malformed messages"

      - alert: LonjaConnectorCrashed
        expr: increase(lonja_feed_restarts_total[10m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "The connector of {{ $labels.feed }} crashed and was started again"

      - alert: LonjaSubscriberBehind
        expr: lonja_subscriber_blocked_seconds > 30
        labels: { severity: info }
        annotations:
          summary: "A subscriber of {{ $labels.instance }} is not keeping up: the console names it"

      - alert: LonjaDiskFilling
        expr: lonja_journal_disk_filling == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} will soon have no room for its journal"

      - alert: LonjaNotRecording
        expr: lonja_journal_failing == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot write its journal"

      - alert: LonjaClusterNodeMissing
        expr: sum without (state) (lonja_cluster_members{state=~"unreachable|absent"}) > 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} misses {{ $value }} of its cluster's nodes"
