# docs/operations.md says what to do at each alert. If you publish the manual, put its address in runbook_url.
groups:
  - name: idngate
    rules:
      - alert: IdngateDown
        expr: up{job="idngate"} == 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: A replica does not answer
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts

      - alert: IdngateReloadFailed
        expr: idngate_policy_last_reload_successful == 0
        for: 2m
        labels: {severity: ticket}
        annotations:
          summary: The policy files do not load
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts

      - alert: IdngateRevisionsDiffer
        expr: count by (job) (count by (job, revision) (idngate_policy_info)) > 1
        for: 5m
        labels: {severity: page}
        annotations:
          summary: Replicas have different policies
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts

      - alert: IdngateKeysOutdated
        expr: increase(idngate_outdated_keys_total[5m]) > 0
        labels: {severity: page}
        annotations:
          summary: Sales fail, because the registry's keys are missing or outdated
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts

      - alert: IdngateStoreErrors
        expr: rate(idngate_store_errors_total[2m]) > 0 or idngate_store_up == 0
        for: 3m
        labels: {severity: page}
        annotations:
          summary: Requests that need the store fail
          runbook_url: file:///usr/share/doc/idngate/docs/store/operations.md#alerts

      - alert: IdngateStoreChanged
        expr: idngate_store_changed == 1
        labels: {severity: page}
        annotations:
          summary: The store is not the one that the replica knew
          runbook_url: file:///usr/share/doc/idngate/docs/store/operations.md#alerts

      - alert: IdngateIndexLags
        expr: idngate_store_index_lag_seconds > 10
        for: 1m
        labels: {severity: page}
        annotations:
          summary: A replica cannot follow the store
          runbook_url: file:///usr/share/doc/idngate/docs/store/operations.md#alerts

      - alert: IdngateStaleRules
        expr: idngate_store_foreign_zones > 0
        for: 2m
        labels: {severity: page}
        annotations:
          summary: A replica with older collision rules makes no claims
          runbook_url: file:///usr/share/doc/idngate/docs/store/operations.md#alerts

      - alert: IdngateCertificateExpires
        expr: idngate_tls_certificate_expiry_timestamp_seconds - time() < 14 * 86400
        labels: {severity: ticket}
        annotations:
          summary: The TLS certificate expires within 14 days
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts

      - alert: IdngateSlowChecks
        expr: >
          histogram_quantile(0.99, sum by (job, instance, le) (rate(
            idngate_http_request_duration_seconds_bucket{route=~"/v1/(check|epp|command|decide)"}[5m]))) > 0.025
        for: 5m
        labels: {severity: page}
        annotations:
          summary: Checks are slow
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts

      - alert: IdngateDecisionsLost
        expr: increase(idngate_decision_log_lost_total[5m]) > 0
        labels: {severity: ticket}
        annotations:
          summary: The decision log loses lines
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts

      - alert: IdngateListShrank
        expr: increase(idngate_list_shrinks_total[1h]) > 0
        labels: {severity: page}
        annotations:
          summary: A reload took more than a tenth of a list's labels
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts

      # A DNL is made every 12 hours and downloaded every 24, so a sound one can be 36 hours old.
      - alert: IdngateClaimsListOld
        expr: idngate_list_age_seconds > 37 * 3600
        labels: {severity: page}
        annotations:
          summary: A trademark claims list is older than a daily download allows
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts

      - alert: IdngateTokenFileFailed
        expr: idngate_token_file_last_load_successful == 0
        for: 2m
        labels: {severity: ticket}
        annotations:
          summary: The token file does not load
          runbook_url: file:///usr/share/doc/idngate/docs/operations.md#alerts
