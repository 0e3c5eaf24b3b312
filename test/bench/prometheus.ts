import { setTimeout as sleep } from 'node:timers/promises';
import { fetchJson, startPrometheus } from '../lab/index.ts';
import { startProduct } from './product.ts';
import { startFleet } from './simulated-fleet.ts';

const BROKEN = 100;

interface RuleGroups {
  data: { groups: { evaluationTime: number; rules: { health: string }[] }[] };
}

/** Real Prometheus scrapes the fleet every 30 s with its default timeout of 10 s, and evaluates the shipped rules. */
export async function measurePrometheus(size: number) {
  const fleet = await startFleet(size, 'direct');
  const product = await startProduct(fleet);
  await product.settle();
  for (let nth = 0; nth < BROKEN; nth++) await fleet.failTask(nth);
  const prometheus = await startPrometheus({
    targets: [product.address],
    ruleFiles: ['deploy/prometheus/rules.yml'],
    interval: '30s',
  });
  await sleep(180_000);

  const value = async (query: string) => (await prometheus.query(query))[0]?.value ?? Number.NaN;
  const { groups } = (await fetchJson<RuleGroups>(`${prometheus.url}/api/v1/rules`)).data;
  const figures = {
    jobs: await value('count(flink_fleet_job_info)'),
    samples: await value('scrape_samples_scraped'),
    scrapes: await value('count_over_time(up[10m])'),
    'failed scrapes': await value('count_over_time(up[10m]) - sum_over_time(up[10m])'),
    'median scrape s': await value('quantile_over_time(0.5, scrape_duration_seconds[10m])'),
    'slowest scrape s': await value('max_over_time(scrape_duration_seconds[10m])'),
    'rules s': groups.reduce((sum, { evaluationTime }) => sum + evaluationTime, 0),
    'unhealthy rules': groups.flatMap(({ rules }) => rules).filter(({ health }) => health !== 'ok').length,
    [`firing of ${BROKEN}`]: await value('count(ALERTS{alertname="FlinkFleetTasksFailed",alertstate="firing"})'),
  };
  await Promise.all([prometheus.stop(), product.stop()]);
  await fleet.stop();
  return figures;
}
