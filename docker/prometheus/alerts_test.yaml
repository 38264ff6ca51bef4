# Replica a is in trouble from the tenth minute on. Replica b stays well, so no alert may name it.
rule_files: [alerts.yaml]

tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="idngate", instance="a"}', values: 1+0x9 0+0x15}
      - {series: 'up{job="idngate", instance="b"}', values: 1+0x25}
      - {series: 'idngate_policy_last_reload_successful{instance="a"}', values: 1+0x9 0+0x15}
      - {series: 'idngate_policy_last_reload_successful{instance="b"}', values: 1+0x25}
      - {series: 'idngate_policy_info{job="idngate", instance="a", revision="1"}', values: 1+0x25}
      - {series: 'idngate_policy_info{job="idngate", instance="b", revision="1"}', values: 1+0x9 stale}
      - {series: 'idngate_policy_info{job="idngate", instance="b", revision="2"}', values: _x10 1+0x15}
      - {series: 'idngate_store_errors_total{instance="a"}', values: 0+0x9 5+5x15}
      - {series: 'idngate_store_errors_total{instance="b"}', values: 3+0x25}
      - {series: 'idngate_store_up{instance="b"}', values: 1+0x25}
      - {series: 'idngate_store_changed{instance="a"}', values: 0+0x9 1+0x15}
      - {series: 'idngate_store_changed{instance="b"}', values: 0+0x25}
      - {series: 'idngate_store_index_lag_seconds{instance="a"}', values: 0.2+0x9 60+60x15}
      - {series: 'idngate_store_index_lag_seconds{instance="b"}', values: 0.2+0x25}
      - {series: 'idngate_store_foreign_zones{instance="a"}', values: 0+0x9 1+0x15}
      - {series: 'idngate_store_foreign_zones{instance="b"}', values: 0+0x19 1 0+0x4}
      - {series: 'idngate_tls_certificate_expiry_timestamp_seconds{instance="a"}', values: 1210200+0x25}
      - {series: 'idngate_tls_certificate_expiry_timestamp_seconds{instance="b"}', values: 7776000+0x25}
      - {series: 'idngate_decision_log_lost_total{instance="a"}', values: 0+0x9 5+5x15}
      - series: 'idngate_http_request_duration_seconds_bucket{instance="a", route="/v1/check", le="0.025"}'
        values: 0+100x9 950+50x15
      - series: 'idngate_http_request_duration_seconds_bucket{instance="a", route="/v1/check", le="0.1"}'
        values: 0+100x25
      - series: 'idngate_http_request_duration_seconds_bucket{instance="a", route="/v1/check", le="+Inf"}'
        values: 0+100x25

    promql_expr_test:
      - {expr: ALERTS, eval_time: 9m, exp_samples: []}

    alert_rule_test:
      - alertname: IdngateDown
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: page, job: idngate, instance: a}}]
      - alertname: IdngateReloadFailed
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: ticket, instance: a}}]
      - alertname: IdngateRevisionsDiffer
        eval_time: 12m
        exp_alerts: []
      - alertname: IdngateRevisionsDiffer
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: page, job: idngate}}]
      - alertname: IdngateStoreErrors
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: page, instance: a}}]
      - alertname: IdngateStoreChanged
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: page, instance: a}}]
      - alertname: IdngateIndexLags
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: page, instance: a}}]
      - alertname: IdngateStaleRules
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: page, instance: a}}]
      - alertname: IdngateCertificateExpires
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: ticket, instance: a}}]
      - alertname: IdngateSlowChecks
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: page, instance: a}}]
      - alertname: IdngateDecisionsLost
        eval_time: 20m
        exp_alerts: [{exp_labels: {severity: ticket, instance: a}}]
