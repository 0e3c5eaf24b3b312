import { EXPORTER_ADDRESS, SCRAPE_JOB, URL_LABEL } from './names.ts';
import { exporterRules } from './rules/exporter-rules.ts';
import { problemRules } from './rules/problem-rules.ts';
import { yamlFile } from './yaml.ts';

export function rulesFile(): string {
  return yamlFile(
    [
      'Alerts of flink-fleet-exporter, for Prometheus 2.42 and later. docs/alerts.md explains them.',
      `Links start with the external label ${URL_LABEL}.`,
    ],
    {
      groups: [
        // One group, at an interval of its own: causes must be evaluated before, and resolve after, what they explain.
        { name: 'flink-fleet-problems', interval: '15s', rules: problemRules() },
        { name: 'flink-fleet-exporter', interval: '15s', rules: exporterRules() },
      ],
    },
  );
}

export function prometheusFile(): string {
  return yamlFile(
    [
      'A Prometheus on the same machine as the exporter and Alertmanager. Copy it, or merge it into yours.',
      `Set ${URL_LABEL} to the address at which people open the exporter's pages.`,
    ],
    {
      global: { external_labels: { [URL_LABEL]: `http://${EXPORTER_ADDRESS}` } },
      rule_files: ['rules.yml'],
      alerting: {
        alert_relabel_configs: [{ action: 'labeldrop', regex: URL_LABEL }],
        alertmanagers: [{ static_configs: [{ targets: ['127.0.0.1:9093'] }] }],
      },
      scrape_configs: [
        {
          job_name: SCRAPE_JOB,
          scrape_interval: '30s',
          scrape_timeout: '25s',
          static_configs: [{ targets: [EXPORTER_ADDRESS] }],
        },
      ],
    },
  );
}
