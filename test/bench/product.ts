import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { request } from 'undici';
import { freePort } from '../lab/index.ts';
import { scratchDirectory } from '../support/exporter.ts';
import { startChild } from './calls.ts';
import type { SimulatedFleet } from './simulated-fleet.ts';

export interface Usage {
  /** Seconds, of all threads. */
  readonly cpu: number;
  readonly at: number;
  readonly peakMb: number;
}

export const coresBetween = (before: Usage, after: Usage) => (after.cpu - before.cpu) / (after.at - before.at);

/** For the second reading of the first jobs. */
const SETTLING_MS = 20_000;
/** Until about then, V8's compiler takes a large part of a small fleet's CPU time. */
const WARM_AFTER_SECONDS = 105;
const PATIENCE_SECONDS = 600;

export interface ProductOptions {
  /** The program to run in place of the working copy's. */
  readonly main?: string;
  readonly flags?: readonly string[];
}

/** The built program at its default intervals, store included. Only the rate limits are lifted. */
export async function startProduct(
  { yarnUrls, reach, size }: SimulatedFleet,
  { main = '../../dist/main.js', flags: moreFlags = [] }: ProductOptions = {},
) {
  const directory = scratchDirectory();
  const address = `127.0.0.1:${await freePort()}`;
  const limits = { proxy_requests_per_second: 1e6, cluster_requests_per_second: 1e6 };
  const config = { yarn: yarnUrls.map((urls) => ({ urls, reach })), limits };
  writeFileSync(join(directory, 'config.yml'), JSON.stringify(config));
  const flags = [
    '--config.file',
    join(directory, 'config.yml'),
    '--storage.path',
    directory,
    '--web.listen-address',
    address,
    '--log.level',
    'error',
    ...moreFlags,
  ];

  const startedAt = performance.now();
  const child = await startChild(main, flags, ['--import', new URL('probe.mjs', import.meta.url).href]);
  const url = `http://${address}`;
  while (!(await fetch(`${url}/-/ready`).catch(() => undefined))?.ok) await sleep(100);

  const secondsSinceStart = () => (performance.now() - startedAt) / 1000;

  /** The gzipped body, as Prometheus gets it. */
  async function scrape(): Promise<Buffer> {
    const { body } = await request(`${url}/metrics`, { headers: { 'accept-encoding': 'gzip' } });
    return Buffer.from(await body.arrayBuffer());
  }

  /** Counts the series whose line begins with `start` and has `part`. */
  async function count(start: string, part = ''): Promise<number> {
    const text = gunzipSync(await scrape());
    let found = 0;
    for (let at = text.indexOf(`\n${start}`); at >= 0; at = text.indexOf(`\n${start}`, at + 1))
      if (text.subarray(at, text.indexOf('\n', at + 1)).includes(part)) found++;
    return found;
  }

  async function waitForSeries(start: string, part = ''): Promise<void> {
    const deadline = secondsSinceStart() + PATIENCE_SECONDS;
    for (let found = await count(start, part); found < size; found = await count(start, part)) {
      if (secondsSinceStart() > deadline) throw new Error(`Only ${found} of ${size} jobs have ${start}${part}`);
      await sleep(10_000);
    }
  }

  return {
    waitForSeries,
    url,
    address,
    secondsToReady: secondsSinceStart(),
    /** Waits out the first round, and resolves to the seconds from the start until every job had its flow series. */
    async settle(): Promise<number> {
      await waitForSeries('flink_fleet_job_records_in_total{');
      return sleep(SETTLING_MS, secondsSinceStart());
    },
    async warmUp(): Promise<void> {
      while (secondsSinceStart() < WARM_AFTER_SECONDS)
        await Promise.all([scrape(), sleep(Math.min(30, WARM_AFTER_SECONDS - secondsSinceStart()) * 1000)]);
    },
    call: child.call,
    usage: () => child.call<Usage>('usage'),
    scrape,
    /** Resolves to the seconds from SIGTERM to the exit. */
    async stop(): Promise<number> {
      const signalledAt = performance.now();
      await child.stop();
      return (performance.now() - signalledAt) / 1000;
    },
  };
}

export type Product = Awaited<ReturnType<typeof startProduct>>;
