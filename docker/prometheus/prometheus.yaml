global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yaml]

scrape_configs:
  - job_name: idngate
    static_configs:
      - targets: ["idngate-1:8080", "idngate-2:8080"]
