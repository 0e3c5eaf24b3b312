import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { scratchDirectory } from '../support/exporter.ts';
import { startChild } from './calls.ts';
import { type Product, startProduct } from './product.ts';
import { type Reach, startFleet } from './simulated-fleet.ts';

/** Two intervals, one scrape, and since polls are spread evenly, half of the detail. */
const WINDOW = 30;
const SCRAPES = 3;

const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

/** CPU, memory and delay on a healthy fleet, each against its yardstick. */
export async function measureCost(size: number, reach: Reach) {
  const fleet = await startFleet(size, reach);
  const product = await startProduct(fleet);
  await product.settle();

  await fleet.startLog();
  const before = await product.usage();
  await sleep(WINDOW * 1000);
  const after = await product.usage();
  const log = await fleet.stopLog();
  const pollCores = (after.cpu - before.cpu) / (after.at - before.at);

  const { scrapeCpu, gzipCpu, loopDelay, text } = await measureScrapes(product, pollCores);
  const { peakMb } = await product.usage();
  const secondsToStop = await product.stop();

  const expositionFile = join(scratchDirectory(), 'metrics.txt');
  writeFileSync(expositionFile, text);
  const floorCpu = await yardstick('floor', log);
  const baselineCpu = process.env.BENCH_PROFILE ? Number.NaN : await yardstick('baseline', log, expositionFile);
  await fleet.stop();

  const cores = pollCores + scrapeCpu / WINDOW;
  return {
    jobs: size,
    reach,
    'requests/s': log.length / WINDOW,
    series: text.toString().match(/^flink_fleet/gm)?.length ?? 0,
    'poll ÷ floor': (pollCores * WINDOW) / floorCpu,
    'all ÷ baseline': (cores * WINDOW) / baselineCpu,
    'scrape ÷ gzip': scrapeCpu / gzipCpu,
    cores,
    'peak MB': peakMb,
    'loop p99 ms': loopDelay,
    'ready s': product.secondsToReady,
    'stop s': secondsToStop,
  };
}

async function measureScrapes(product: Product, pollCores: number) {
  const scrapes: number[] = [];
  const delays: number[] = [];
  const gzips: number[] = [];
  let text = Buffer.alloc(0);
  for (let round = 0; round < SCRAPES; round++) {
    await product.call('watchLoop');
    const before = await product.usage();
    const body = await product.scrape();
    const after = await product.usage();
    delays.push(await product.call<number>('loopDelay'));
    // Polling goes on meanwhile.
    scrapes.push(after.cpu - before.cpu - pollCores * (after.at - before.at));

    text = gunzipSync(body);
    const start = process.cpuUsage();
    gzipSync(text, { level: 1 });
    const { user, system } = process.cpuUsage(start);
    gzips.push((user + system) / 1e6);
    await sleep(4000);
  }
  return { scrapeCpu: median(scrapes), gzipCpu: median(gzips), loopDelay: median(delays), text };
}

async function yardstick(name: string, ...args: unknown[]): Promise<number> {
  const child = await startChild('yardstick-process.ts', [], ['--import', 'tsx', '--max-old-space-size=8192']);
  return child.call<number>(name, ...args).finally(() => child.stop());
}
