import { setTimeout as sleep } from 'node:timers/promises';
import { median } from './cost.ts';
import { coresBetween, type Product, startProduct } from './product.ts';
import { startFleet } from './simulated-fleet.ts';

const SCRAPES = 15;
const PAUSE_MS = 2000;

/** How long a scrape takes while every job is in a crash loop, against the same fleet before. */
export async function measureStorm(size: number) {
  const fleet = await startFleet(size, 'direct');
  const product = await startProduct(fleet);
  await product.settle();
  const calm = await timeScrapes(product);
  await fleet.crashAll();
  await product.waitForSeries('flink_fleet_problem{', 'problem="restart_loop"');
  const storm = await timeScrapes(product);
  const { peakMb } = await product.usage();
  await product.stop();
  await fleet.stop();
  return {
    jobs: size,
    'scrape, storm ÷ calm': storm.median / calm.median,
    'calm s': calm.median,
    'storm s': storm.median,
    'slowest in the storm, s': storm.slowest,
    'calm cores': calm.cores,
    'storm cores': storm.cores,
    'peak MB': peakMb,
  };
}

async function timeScrapes(product: Product) {
  const seconds: number[] = [];
  const before = await product.usage();
  for (let round = 0; round < SCRAPES; round++) {
    const startedAt = performance.now();
    await product.scrape();
    seconds.push((performance.now() - startedAt) / 1000);
    await sleep(PAUSE_MS);
  }
  return { median: median(seconds), slowest: Math.max(...seconds), cores: coresBetween(before, await product.usage()) };
}
