# promtool test rules monitoring/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a closed market is no alert, though its books are stale and its lines silent
    interval: 1m
    input_series:
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="closed"}'
        values: 1x60
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="live"}'
        values: 0x60
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="down"}'
        values: 0x60
      - series: 'lonja_feed_books{feed="intra",market="XEMD",state="stale"}'
        values: 500x60
      - series: 'lonja_feed_line_packets_total{feed="intra",market="XEMD",line="a"}'
        values: 900x60
    promql_expr_test:
      - { eval_time: 60m, expr: ALERTS, exp_samples: [] }

  - name: a feed that is not live by the open is an alert, whichever way it keeps failing
    interval: 1m
    input_series:
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="closed"}'
        values: 1 1 1 0 0 0 0
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="connecting"}'
        values: 0 0 0 1 0 0 0
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="down"}'
        values: 0 0 0 0 1 0 1
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="recovering"}'
        values: 0 0 0 0 0 1 0
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="live"}'
        values: 0x6
    alert_rule_test:
      - { eval_time: 3m, alertname: LonjaMarketDark }
      - eval_time: 4m
        alertname: LonjaMarketDark
        exp_alerts:
          - exp_labels: { severity: critical, market: XEMD }
            exp_annotations: { summary: "XEMD is open, and none of its feeds is live" }
      - { eval_time: 4m, alertname: LonjaFeedNotLive }
      - eval_time: 5m
        alertname: LonjaFeedNotLive
        exp_alerts:
          - exp_labels: { severity: warning, feed: intra, market: XEMD }
            exp_annotations: { summary: "intra should be live by now" }

  - name: a feed that logs on at the open is no alert
    interval: 1m
    input_series:
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="closed"}'
        values: 1 1 0 0 0 0
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="connecting"}'
        values: 0 0 1 0 0 0
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="live"}'
        values: 0 0 0 1 1 1
    promql_expr_test:
      - { eval_time: 3m, expr: ALERTS, exp_samples: [] }

  - name: a market that another feed serves is not dark
    interval: 1m
    input_series:
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="down"}'
        values: 1x9
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="live"}'
        values: 0x9
      - series: 'lonja_feed_state{feed="fix",market="XEMD",state="live"}'
        values: 1x9
    alert_rule_test:
      - { eval_time: 9m, alertname: LonjaMarketDark }
      - eval_time: 9m
        alertname: LonjaFeedNotLive
        exp_alerts:
          - exp_labels: { severity: warning, feed: intra, market: XEMD }
            exp_annotations: { summary: "intra should be live by now" }

  - name: a live feed has faults of its own
    interval: 1m
    input_series:
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="live"}'
        values: 1x20
      - series: 'lonja_feed_books{feed="intra",market="XEMD",state="stale"}'
        values: 3x20
      - series: 'lonja_feed_line_packets_total{feed="intra",market="XEMD",line="a"}'
        values: 900x20
      - series: 'lonja_feed_line_packets_total{feed="intra",market="XEMD",line="b"}'
        values: 0+600x20
      - series: 'lonja_feed_line_packets_total{feed="intra",market="XEMD",line="catalog_a"}'
        values: 7x20
      - series: 'lonja_feed_line_lost_messages_total{feed="intra",market="XEMD",line="a"}'
        values: 0 50x19
      - series: 'lonja_feed_line_lost_messages_total{feed="intra",market="XEMD",line="b"}'
        values: 0+5x20
    alert_rule_test:
      - eval_time: 15m
        alertname: LonjaBooksNotLive
        exp_alerts:
          - exp_labels: { severity: warning, feed: intra, market: XEMD }
            exp_annotations: { summary: "intra is live, but 3 of its books are not" }
      - eval_time: 15m
        alertname: LonjaLineSilent
        exp_alerts:
          - exp_labels: { severity: warning, feed: intra, market: XEMD, line: a }
            exp_annotations: { summary: "Line a of intra is silent, so the other has no spare" }
      - eval_time: 15m
        alertname: LonjaLineLosing
        exp_alerts:
          - exp_labels: { severity: warning, feed: intra, market: XEMD, line: b }
            exp_annotations: { summary: "Line b of intra keeps losing packets" }

  - name: what has happened is told for a while
    interval: 1m
    input_series:
      - series: 'lonja_feed_losses_total{feed="intra",market="XEMD"}'
        values: 0 0 1x20
      - series: 'lonja_feed_bad_messages_total{feed="intra",market="XEMD"}'
        values: 0 0 1x20
      - series: 'lonja_feed_restarts_total{feed="intra",market="XEMD"}'
        values: 0 0 1x20
      - series: 'lonja_feed_failovers_total{feed="intra",market="XEMD"}'
        values: 0 0 1 1 1 1 2 3 4
    alert_rule_test:
      - eval_time: 3m
        alertname: LonjaTradesLost
        exp_alerts:
          - exp_labels: { severity: warning, feed: intra, market: XEMD }
            exp_annotations: { summary: "intra may have lost trades, and subscribers were sent a gap" }
      - { eval_time: 10m, alertname: LonjaTradesLost }
      - eval_time: 3m
        alertname: LonjaBadMessages
        exp_alerts:
          - exp_labels: { severity: warning, feed: intra, market: XEMD }
            exp_annotations: { summary: "intra has refused malformed messages" }
      - eval_time: 3m
        alertname: LonjaConnectorCrashed
        exp_alerts:
          - exp_labels: { severity: warning, feed: intra, market: XEMD }
            exp_annotations: { summary: "The connector of intra crashed and was started again" }
      - { eval_time: 5m, alertname: LonjaFailoversRepeat }
      - eval_time: 8m
        alertname: LonjaFailoversRepeat
        exp_alerts:
          - exp_labels: { severity: warning, feed: intra, market: XEMD }
            exp_annotations: { summary: "intra keeps failing over" }

  - name: a stopped feed is only a reminder
    interval: 1m
    input_series:
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="disabled"}'
        values: 1x40
      - series: 'lonja_feed_state{feed="intra",market="XEMD",state="down"}'
        values: 0x40
    alert_rule_test:
      - { eval_time: 35m, alertname: LonjaFeedNotLive }
      - eval_time: 35m
        alertname: LonjaFeedLeftStopped
        exp_alerts:
          - exp_labels: { severity: info, feed: intra, market: XEMD }
            exp_annotations: { summary: "intra was stopped by an operator, and will not start by itself" }

  - name: the server itself
    interval: 1m
    input_series:
      - series: 'up{job="lonja",instance="a"}'
        values: 0x5
      - series: 'lonja_healthy{instance="b"}'
        values: 0x5
      - series: 'lonja_subscriber_blocked_seconds{instance="b"}'
        values: 0+20x5
      - series: 'lonja_journal_disk_filling{instance="b"}'
        values: 1x6
      - series: 'lonja_journal_failing{instance="b"}'
        values: 1x5
      - series: 'lonja_cluster_members{instance="b",state="absent"}'
        values: 1x5
      - series: 'lonja_cluster_members{instance="b",state="up"}'
        values: 2x5
    alert_rule_test:
      - eval_time: 3m
        alertname: LonjaDown
        exp_alerts:
          - exp_labels: { severity: critical, job: lonja, instance: a }
            exp_annotations: { summary: "a does not answer" }
      - eval_time: 3m
        alertname: LonjaStalled
        exp_alerts:
          - exp_labels: { severity: critical, instance: b }
            exp_annotations: { summary: "The event loop of b has stalled: restart it" }
      - { eval_time: 1m, alertname: LonjaSubscriberBehind }
      - eval_time: 3m
        alertname: LonjaSubscriberBehind
        exp_alerts:
          - exp_labels: { severity: info, instance: b }
            exp_annotations: { summary: "A subscriber of b is not keeping up: the console names it" }
      - eval_time: 3m
        alertname: LonjaNotRecording
        exp_alerts:
          - exp_labels: { severity: warning, instance: b }
            exp_annotations: { summary: "b cannot write its journal" }
      - eval_time: 6m
        alertname: LonjaDiskFilling
        exp_alerts:
          - exp_labels: { severity: warning, instance: b }
            exp_annotations: { summary: "b will soon have no room for its journal" }
      - eval_time: 3m
        alertname: LonjaClusterNodeMissing
        exp_alerts:
          - exp_labels: { severity: warning, instance: b }
            exp_annotations: { summary: "b misses 1 of its cluster's nodes" }
