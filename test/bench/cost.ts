import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { scratchDirectory } from '../support/exporter.ts';
import { startChild } from './calls.ts';
import { coresBetween, type Product, type ProductOptions, startProduct } from './product.ts';
import type { SimulatedFleet } from './simulated-fleet.ts';

const SCRAPE_INTERVAL = 30;
/** Two of them are one detail interval. */
const SCRAPES = 2;
/** Well within a request's timeout, after which the series would go. */
const PAUSE_MS = 3000;
const MAX_SCRAPES_IN_PAUSE = 50;
const PROFILES = process.env.BENCH_PROFILE;

export const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

/** CPU, memory and delay on a healthy fleet, each against its yardstick. */
export async function measureCost(fleet: SimulatedFleet) {
  const product = await startProduct(fleet);
  const secondsToWhole = await product.settle();

  const { cores, loopDelay, peakMb, requestsPerJob, log } = await measureMinute(product, fleet);
  const { scrapeCpu, body } = await fleet.whilePaused(() => measureScrapesAlone(product));
  const secondsToStop = await product.stop();

  const text = gunzipSync(body);
  const expositionFile = join(scratchDirectory(), 'metrics.txt');
  writeFileSync(expositionFile, text);
  const oneInterval = log.filter(([at]) => at - (log[0]?.[0] ?? 0) < SCRAPE_INTERVAL * 1000);
  const floor = (await yardstick('floor', oneInterval)) / SCRAPE_INTERVAL;
  const baseline = (await yardstick('baseline', oneInterval, expositionFile)) / SCRAPE_INTERVAL;

  return {
    jobs: fleet.size,
    reach: fleet.reach,
    'requests per job and minute': requestsPerJob,
    series: text.toString().match(/^flink_fleet/gm)?.length ?? 0,
    'poll ÷ floor': (cores - scrapeCpu / SCRAPE_INTERVAL) / floor,
    'all ÷ baseline': cores / baseline,
    'floor ÷ baseline': floor / baseline,
    'scrape ÷ gzip': scrapeCpu / median([1, 2, 3].map(() => gzipCpu(text))),
    cores,
    'floor cores': floor,
    'peak MB': peakMb,
    'loop p99 ms': loopDelay,
    'ready s': product.secondsToReady,
    'whole s': secondsToWhole,
    'stop s': secondsToStop,
  };
}

/** Starts a program on the fleet, lets it settle, and measures one minute of it. */
export async function watchFleet(fleet: SimulatedFleet, options?: ProductOptions) {
  const product = await startProduct(fleet, options);
  await product.settle();
  const { cores, loopDelay, peakMb, requestsPerJob } = await measureMinute(product, fleet);
  await product.stop();
  return { cores, loopDelay, peakMb, requestsPerJob };
}

async function measureMinute(product: Product, fleet: SimulatedFleet) {
  await product.warmUp();
  await fleet.startLog();
  const delays: number[] = [];
  if (PROFILES) await product.call('startProfile');
  const before = await product.usage();
  for (let round = 0; round < SCRAPES; round++) {
    const interval = sleep(SCRAPE_INTERVAL * 1000);
    await product.call('watchLoop');
    await product.scrape();
    delays.push(await product.call<number>('loopDelay'));
    await interval;
  }
  const after = await product.usage();
  const log = await fleet.stopLog();
  if (PROFILES) await product.call('stopProfile', join(PROFILES, `${Date.now()}.cpuprofile`));
  const cores = coresBetween(before, after);
  return { cores, loopDelay: Math.max(...delays), peakMb: after.peakMb, requestsPerJob: log.length / fleet.size, log };
}

/** While the fleet is paused, the polls wait for it and use next to no CPU. */
async function measureScrapesAlone(product: Product) {
  const costs: number[] = [];
  let body = await product.scrape();
  const end = performance.now() + PAUSE_MS;
  do {
    const before = await product.usage();
    body = await product.scrape();
    costs.push((await product.usage()).cpu - before.cpu);
  } while (performance.now() < end && costs.length < MAX_SCRAPES_IN_PAUSE);
  return { scrapeCpu: median(costs), body };
}

function gzipCpu(text: Buffer): number {
  const start = process.cpuUsage();
  gzipSync(text, { level: 1 });
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

async function yardstick(name: string, ...args: unknown[]): Promise<number> {
  const child = await startChild('yardstick-process.ts', [], ['--import', 'tsx', '--max-old-space-size=8192']);
  return child.call<number>(name, ...args).finally(() => child.stop());
}
