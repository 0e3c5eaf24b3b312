// The exporter's metrics about itself, and Prometheus's about the scrape, exist only for a process that really runs.
import { fetchText, startPrometheus, waitUntil } from '../../lab/index.ts';
import { startExporter } from '../../support/exporter.ts';
import type { View } from './queries.ts';

/** Runs the demo until every rate has `scrapes` samples. Prometheus scrapes it under two names, as if it had a replica. */
export async function scrapeLiveDemo(scrapes: number) {
  const exporter = await startExporter({ args: ['--demo'] });
  const targets = [new URL(exporter.url).host];
  const static_configs = ['exporter-0', 'exporter-1'].map((instance) => ({ targets, labels: { instance } }));
  // The interval is also the timeout of a scrape, which must be enough on a busy machine.
  const prometheus = await startPrometheus({ scrape: { static_configs }, interval: '5s' });
  const from = Math.floor(Date.now() / 1000);
  const growing = [
    'flink_fleet_request_errors_total{source="demo-dr"}',
    'flink_fleet_poll_lateness_seconds_count{kind="state"}',
  ];
  const enough = growing.map(
    (each) => `count(count_over_time(${each}[1h]) >= ${scrapes} and changes(${each}[1h]) > 0) == 2`,
  );
  await waitUntil('the demo to be scraped', async () => (await prometheus.query(enough.join(' and '))).length > 0, {
    timeoutMs: 300_000,
    explain: () => fetchText(`${prometheus.url}/api/v1/targets`),
  });
  return {
    exporter,
    prometheus,
    view: (): View => ({ prometheus: prometheus.url, range: { from, to: Math.ceil(Date.now() / 1000) }, step: 1 }),
    stop: () => Promise.all([exporter.stop(), prometheus.stop()]),
  };
}
