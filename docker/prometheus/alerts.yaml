# docs/operations.md says what to do at each alert.
groups:
  - name: idngate
    rules:
      - alert: IdngateDown
        expr: up{job="idngate"} == 0
        for: 1m
        labels: {severity: page}

      - alert: IdngateReloadFailed
        expr: idngate_policy_last_reload_successful == 0
        for: 2m
        labels: {severity: ticket}

      - alert: IdngateRevisionsDiffer
        expr: count by (job) (count by (job, revision) (idngate_policy_info)) > 1
        for: 5m
        labels: {severity: page}

      - alert: IdngateStoreErrors
        expr: rate(idngate_store_errors_total[2m]) > 0 or idngate_store_up == 0
        for: 3m
        labels: {severity: page}

      - alert: IdngateStoreChanged
        expr: idngate_store_changed == 1
        labels: {severity: page}

      - alert: IdngateIndexLags
        expr: idngate_store_index_lag_seconds > 10
        for: 1m
        labels: {severity: page}

      - alert: IdngateStaleRules
        expr: idngate_store_foreign_zones > 0
        for: 2m
        labels: {severity: page}

      - alert: IdngateCertificateExpires
        expr: idngate_tls_certificate_expiry_timestamp_seconds - time() < 14 * 86400
        labels: {severity: ticket}

      - alert: IdngateSlowChecks
        expr: >
          histogram_quantile(0.99, sum by (job, instance, le) (
            rate(idngate_http_request_duration_seconds_bucket{route=~"/v1/check|/v1/epp"}[5m]))) > 0.025
        for: 5m
        labels: {severity: page}

      - alert: IdngateDecisionsLost
        expr: increase(idngate_decision_log_lost_total[5m]) > 0
        labels: {severity: ticket}
