import { type Expectation, fires, type Labels, REPLICAS, type RuleTest, series, silent } from './promtool.ts';

const [ONE, OTHER] = REPLICAS;

function firing(alert: string, time: string, labels: Labels, summary: string, description: string): Expectation {
  const runbook_url = `http://127.0.0.1:10449/runbooks/${alert}`;
  return fires(
    alert,
    time,
    { owner: 'platform', severity: 'warning', ...labels },
    { summary, description, runbook_url },
  );
}

const exporterDown = (time: string): Expectation =>
  firing(
    'FlinkFleetExporterDown',
    time,
    { severity: 'critical' },
    'No exporter answers, so no Flink job is watched.',
    'Every target of the scrape job flink-fleet-exporter is down, or it has none. Alerts that were firing stay so until an exporter is back.',
  );

/** Polls that each begin between 60 and 300 seconds late, or all in time. */
function polls(kind: string, late: boolean, instance: string): RuleTest['input_series'] {
  return ['15', '60', '300', '+Inf'].flatMap((le) =>
    series('poll_lateness_seconds_bucket', { kind, le }, late && Number(le) <= 60 ? 0 : '0+100x30', [instance]),
  );
}

const TESTS: readonly Omit<RuleTest, 'interval'>[] = [
  {
    name: 'a restart pages nobody, and an outage of all replicas pages once',
    input_series: [
      ...series('up', {}, '1 0 0 1 0x20'),
      ...series('source_up', { source: 'prod' }, '1 stale _ 1 stale'),
    ],
    alert_rule_test: [
      ...silent('FlinkFleetExporterDown', '2m45s', '4m'),
      exporterDown('15m'),
      ...silent('FlinkFleetReplicaDown', '15m'),
      ...silent('FlinkFleetSourceUnwatched', '15m'),
    ],
  },
  { name: 'the scrape job has no target', input_series: [], alert_rule_test: [exporterDown('3m')] },
  {
    name: 'one of two exporters is down, and was alone with one of its sources',
    input_series: [
      ...series('up', {}, '1 0x20', [ONE]),
      ...series('up', {}, 1, [OTHER]),
      ...series('source_up', { source: 'alone' }, '1 stale', [ONE]),
      ...series('source_up', { source: 'shared' }, '1 stale', [ONE]),
      ...series('source_up', { source: 'shared' }, 1, [OTHER]),
      ...series('source_up', { source: 'retired' }, '1 stale', [OTHER]),
    ],
    alert_rule_test: [
      ...silent('FlinkFleetExporterDown', '12m'),
      firing(
        'FlinkFleetReplicaDown',
        '12m',
        { instance: ONE },
        'a:10449: This exporter is down, while others answer.',
        'Prometheus cannot scrape it, or it does not become ready.',
      ),
      firing(
        'FlinkFleetSourceUnwatched',
        '12m',
        { source: 'alone', severity: 'critical' },
        'alone: The exporters that watched this source are down.',
        'Other exporters answer, but none of them has this source. Its alerts resolve, whatever its jobs do.',
      ),
    ],
  },
  {
    name: 'one exporter is unwell, and the other only late with detail',
    input_series: [
      ...polls('state', true, ONE),
      ...polls('state', false, OTHER),
      ...polls('detail', true, OTHER),
      ...['store_up', 'config_last_reload_successful'].flatMap((metric) => [
        ...series(metric, {}, '0x12 1x5', [ONE]),
        ...series(metric, {}, 1, [OTHER]),
      ]),
      ...series('store_damaged_timestamp_seconds', {}, '0x5 360x10', [ONE]),
      ...series('store_damaged_timestamp_seconds', {}, 0, [OTHER]),
    ],
    alert_rule_test: [
      ...silent('FlinkFleetPollsLate', '5m'),
      ...silent('FlinkFleetStoreFailing', '5m', '14m'),
      ...silent('FlinkFleetReloadFailed', '2m', '14m'),
      ...silent('FlinkFleetStoreDamaged', '5m'),
      firing(
        'FlinkFleetStoreDamaged',
        '12m',
        { instance: ONE },
        'a:10449: The exporter found its store damaged, and began a new one.',
        'Monitoring continues. Earlier restore points and daily totals are only in the file that it set aside.',
      ),
      firing(
        'FlinkFleetPollsLate',
        '12m',
        { instance: ONE },
        'a:10449: One poll in ten begins about 276s late, or later.',
        'The exporter does not keep up with the fleet, so problems are found late.',
      ),
      firing(
        'FlinkFleetStoreFailing',
        '12m',
        { instance: ONE },
        'a:10449: The exporter cannot write its store.',
        'Monitoring goes on, but a restart would lose the newest restore points, ended jobs and daily totals.',
      ),
      firing(
        'FlinkFleetReloadFailed',
        '12m',
        { instance: ONE },
        'a:10449: The exporter refused its new config.',
        'It runs on the old one, and would not start with the new one.',
      ),
    ],
  },
];

export function exporterTests(): RuleTest[] {
  return TESTS.map((each) => ({ interval: '1m', ...each }));
}
