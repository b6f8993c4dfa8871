# A whole configuration for Prometheus. To extend yours, take the rule file and the job.
# A node that is scraped from elsewhere needs a line like metrics = "10.0.0.2:61269" in its starmesh.toml.
global:
  scrape_interval: 1m

rule_files: [alerts.yml]

scrape_configs:
  - job_name: starmesh
    static_configs:
      - targets: ["127.0.0.1:61269"]
