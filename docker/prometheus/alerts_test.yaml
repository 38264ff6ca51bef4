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
      - {series: 'idngate_outdated_keys_total{instance="a"}', values: 0+0x9 5+5x15}
      - {series: 'idngate_outdated_keys_total{instance="b"}', values: 2+0x25}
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
      - {series: 'idngate_list_age_seconds{instance="a"}', values: 132630+60x25}
      - {series: 'idngate_list_age_seconds{instance="b"}', values: 128000+60x25}
      - {series: 'idngate_list_shrinks_total{instance="a"}', values: 0+0x9 1+0x15}
      - {series: 'idngate_list_shrinks_total{instance="b"}', values: 1+0x25}
      - {series: 'idngate_token_file_last_load_successful{instance="a"}', values: 1+0x9 0+0x15}
      - {series: 'idngate_token_file_last_load_successful{instance="b"}', values: 1+0x19 0 1+0x4}
      - {series: 'idngate_decision_log_lost_total{instance="a"}', values: 0+0x9 5+5x15}
      - series: 'idngate_http_request_duration_seconds_bucket{instance="a", route="/v1/command", le="0.025"}'
        values: 0+100x9 950+50x15
      - series: 'idngate_http_request_duration_seconds_bucket{instance="a", route="/v1/command", le="0.1"}'
        values: 0+100x25
      - series: 'idngate_http_request_duration_seconds_bucket{instance="a", route="/v1/command", le="+Inf"}'
        values: 0+100x25

    promql_expr_test:
      - {expr: ALERTS, eval_time: 9m, exp_samples: []}

    alert_rule_test:
      - alertname: IdngateDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, job: idngate, instance: a}
            exp_annotations:
              summary: A replica does not answer
              runbook_url: &manual file:///usr/share/doc/idngate/docs/operations.md#alerts
      - alertname: IdngateReloadFailed
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: ticket, instance: a}
            exp_annotations:
              summary: The policy files do not load
              runbook_url: *manual
      - alertname: IdngateRevisionsDiffer
        eval_time: 12m
        exp_alerts: []
      - alertname: IdngateRevisionsDiffer
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, job: idngate}
            exp_annotations:
              summary: Replicas have different policies
              runbook_url: *manual
      - alertname: IdngateStoreErrors
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, instance: a}
            exp_annotations:
              summary: Requests that need the store fail
              runbook_url: &store file:///usr/share/doc/idngate/docs/store/operations.md#alerts
      - alertname: IdngateStoreChanged
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, instance: a}
            exp_annotations:
              summary: The store is not the one that the replica knew
              runbook_url: *store
      - alertname: IdngateIndexLags
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, instance: a}
            exp_annotations:
              summary: A replica cannot follow the store
              runbook_url: *store
      - alertname: IdngateStaleRules
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, instance: a}
            exp_annotations:
              summary: A replica with older collision rules makes no claims
              runbook_url: *store
      - alertname: IdngateCertificateExpires
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: ticket, instance: a}
            exp_annotations:
              summary: The TLS certificate expires within 14 days
              runbook_url: *manual
      - alertname: IdngateSlowChecks
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, instance: a}
            exp_annotations:
              summary: Checks are slow
              runbook_url: *manual
      - alertname: IdngateDecisionsLost
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: ticket, instance: a}
            exp_annotations:
              summary: The decision log loses lines
              runbook_url: *manual
      - alertname: IdngateClaimsListOld
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, instance: a}
            exp_annotations:
              summary: A trademark claims list is older than a daily download allows
              runbook_url: *manual
      - alertname: IdngateTokenFileFailed
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: ticket, instance: a}
            exp_annotations:
              summary: The token file does not load
              runbook_url: *manual
      - alertname: IdngateKeysOutdated
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, instance: a}
            exp_annotations:
              summary: Sales fail, because the registry's keys are missing or outdated
              runbook_url: *manual
      - alertname: IdngateListShrank
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: page, instance: a}
            exp_annotations:
              summary: A reload took more than a tenth of a list's labels
              runbook_url: *manual
