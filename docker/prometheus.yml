global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: starmesh
    static_configs:
      - targets: ["a:61269", "b:61269", "c:61269", "d:61269"]
