# yaml-language-server: $schema=config.schema.json
# Every section is optional. docs/configuration.md explains each key.

# Clusters by address.
flink:
  - name: reporting
    urls: [http://jm1:8081, http://jm2:8081] # one HA cluster; the first that answers is used

yarn:
  - name: prod
    urls: [http://rm1:8088, http://rm2:8088] # or conf_dir: /etc/hadoop/conf
    queues: [root.stream] # default: all
    reach: auto # directly if the JobManager answers, otherwise through the web proxy
    # kerberos: { keytab: /etc/exporter.keytab, principal: exporter@EXAMPLE.COM }

# kubernetes:
#   - name: k8s
#     namespaces: [streaming] # default: all

# Where the exporter may read checkpoints, to verify restore points. See docs/checkpoint-storage.md.
checkpoint_storage:
  - prefix: hdfs://prod/flink # as the jobs' checkpoint paths begin
    webhdfs: [http://nn1:9870, http://nn2:9870]
  # - prefix: s3://flink-state
  #   s3: { region: eu-west-1, access_key_file: /etc/s3/id, secret_key_file: /etc/s3/secret }
  # - prefix: file:/mnt/checkpoints

poll:
  interval: 15s # discovery, job state, checkpoints
  detail_interval: 1m # vertices, throughput, JVMs
  timeout: 10s # one request, from sending it to the last byte

limits:
  proxy_requests_per_second: 100 # docs/operating.md says for how many jobs this is enough

# The owner of findings about sources and hosts.
platform_owner: platform

# For the whole fleet. docs/problems.md lists the parameters.
problems:
  big_state: { size: 5GiB }
  job_duplicated: { enabled: false }

# Every matching entry applies, and later ones win. A regular expression must match the whole value.
jobs:
  - match: { job_name: 'billing-.*' }
    owner: payments
    problems:
      big_state: { size: 50GiB }
      backpressure: { severity: critical }
  - match: { cluster_name: 'sql-gateway.*' }
    ignore: true # no series, findings or requests

# Aliases give a team one name. The command alertmanager-config turns the rest into Alertmanager's config.
owners:
  payments:
    aliases: [pay-etl]
    pager: { pagerduty: { routing_key_file: /etc/alertmanager/pagerduty-payments } }
    chat: { slack: { api_url_file: /etc/alertmanager/slack-payments } }

# Each of these must be running somewhere.
expected_jobs: [billing-main]

# A job's own metrics, as flink_fleet_custom_<name>.
custom_metrics:
  - { name: orders_seen_total, match: '.*\.ordersSeen', type: counter, aggregate: sum }

# Failures of your own code or systems. The phrases are plain text.
failure_signatures:
  - contains: [LedgerException, period is closed]
    reason: ledger_closed
    system: ledger
    advice: Ask the finance team to open the period.
    restart_helps: false

# Where the pages link to, as a browser reaches it.
grafana_url: https://grafana.example.com
alertmanager_url: https://alertmanager.example.com
links: # on each job's page and in its alerts
  - { title: Reporter, url: 'https://grafana.example.com/d/flink?var-job_id={job_id}' }

events:
  max_rows: 1000000 # the store deletes the oldest events beyond this number
incidents:
  max_rows: 20000 # beyond this number, the jobs with most incidents lose their oldest

report:
  timezone: Asia/Shanghai
