import { PREFIX } from '../../../src/metrics/family.ts';
import type { Severity } from '../../../src/model/finding.ts';
import { ALERT_PREFIX, PLATFORM_OWNER, SCRAPE_JOB } from '../names.ts';
import { type AlertRule, pageUrl } from './rule.ts';

const UP = `up{job="${SCRAPE_JOB}"}`;

interface ExporterAlert extends Pick<AlertRule, 'expr' | 'for'> {
  readonly name: string;
  readonly severity: Severity;
  readonly summary: string;
  readonly description: string;
}

const ALERTS: readonly ExporterAlert[] = [
  {
    name: 'ExporterDown',
    severity: 'critical',
    expr: `absent(${UP} == 1)`,
    for: '3m',
    summary: 'No exporter answers, so no Flink job is watched.',
    description: `Every target of the scrape job ${SCRAPE_JOB} is down, or it has none. Alerts that were firing stay so until an exporter is back.`,
  },
  {
    name: 'SourceUnwatched',
    severity: 'critical',
    expr: [
      `group by (source) (last_over_time(${PREFIX}source_up[1d]) and on (job, instance) ${UP} == 0)`,
      `unless on (source) ${PREFIX}source_up`,
      `and on () ${UP} == 1`,
    ].join('\n'),
    for: '2m',
    summary: '{{ $labels.source }}: The exporters that watched this source are down.',
    description: 'Other exporters answer, but none of them has this source. Its alerts resolve, whatever its jobs do.',
  },
  {
    name: 'ReplicaDown',
    severity: 'warning',
    expr: `group by (instance) (${UP} == 0) and on () ${UP} == 1`,
    for: '10m',
    summary: '{{ $labels.instance }}: This exporter is down, while others answer.',
    description: 'Prometheus cannot scrape it, or it does not become ready.',
  },
  {
    name: 'PollsLate',
    severity: 'warning',
    // Detail is left out: it yields to the other polls by design.
    expr: `histogram_quantile(0.9, sum by (instance, le) (rate(${PREFIX}poll_lateness_seconds_bucket{kind!="detail"}[10m]))) > 15`,
    for: '10m',
    summary: '{{ $labels.instance }}: One poll in ten begins about {{ printf "%.0f" $value }}s late, or later.',
    description: 'The exporter does not keep up with the fleet, so problems are found late.',
  },
  {
    name: 'StoreFailing',
    severity: 'warning',
    expr: `group by (instance) (${PREFIX}store_up == 0)`,
    for: '10m',
    summary: '{{ $labels.instance }}: The exporter cannot write its store.',
    description: 'Monitoring goes on, but a restart would lose the newest restore points, ended jobs and daily totals.',
  },
  {
    name: 'StoreDamaged',
    severity: 'warning',
    // The new store works at once, so this looks at the event and not at `store_up`.
    expr: `group by (instance) (${PREFIX}store_damaged_timestamp_seconds > 0 > time() - 6 * 3600)`,
    for: '1m',
    summary: '{{ $labels.instance }}: The exporter found its store damaged, and began a new one.',
    description:
      'Monitoring continues. Earlier restore points and daily totals are only in the file that it set aside.',
  },
  {
    name: 'ReloadFailed',
    severity: 'warning',
    expr: `group by (instance) (${PREFIX}config_last_reload_successful == 0)`,
    for: '5m',
    summary: '{{ $labels.instance }}: The exporter refused its new config.',
    description: 'It runs on the old one, and would not start with the new one.',
  },
];

export function exporterRules(): AlertRule[] {
  return ALERTS.map(({ name, severity, summary, description, ...condition }) => ({
    alert: ALERT_PREFIX + name,
    ...condition,
    labels: { severity, owner: PLATFORM_OWNER },
    annotations: { summary, description, runbook_url: pageUrl(`/runbooks/${ALERT_PREFIX}${name}`) },
  }));
}
