import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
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

/** The built program at its default intervals, store included. Only the proxy's rate limit is lifted. */
export async function startProduct({ yarnUrls, reach, size }: SimulatedFleet) {
  const directory = scratchDirectory();
  const address = `127.0.0.1:${await freePort()}`;
  const config = { yarn: yarnUrls.map((urls) => ({ urls, reach })), limits: { proxy_requests_per_second: 1e6 } };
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
  ];
  const profile = process.env.BENCH_PROFILE ? ['--cpu-prof', '--cpu-prof-dir', process.env.BENCH_PROFILE] : [];

  const startedAt = performance.now();
  const child = await startChild('../../dist/main.js', flags, [
    '--import',
    new URL('probe.mjs', import.meta.url).href,
    ...profile,
  ]);
  const url = `http://${address}`;
  while (!(await fetch(`${url}/-/ready`).catch(() => undefined))?.ok) await sleep(100);

  return {
    url,
    address,
    secondsToReady: (performance.now() - startedAt) / 1000,
    /** Waits out the rest of the first round, which lists metric ids and reads what never changes. */
    async settle(): Promise<void> {
      const names = [size / 2 - 1, size - 1].map((nth) => `job_name=pipeline-${String(nth).padStart(5, '0')}`);
      const measured = async () =>
        (await (await fetch(`${url}/api/v1/jobs?${names.join('&')}`)).text()).match(/records_in/g);
      while ((await measured())?.length !== names.length) await sleep(3000);
      await sleep(30_000);
    },
    call: child.call,
    usage: () => child.call<Usage>('usage'),
    /** The gzipped body, as Prometheus gets it. */
    async scrape(): Promise<Buffer> {
      const { body } = await request(`${url}/metrics`, { headers: { 'accept-encoding': 'gzip' } });
      return Buffer.from(await body.arrayBuffer());
    },
    /** Resolves to the seconds from SIGTERM to the exit. */
    async stop(): Promise<number> {
      const signalledAt = performance.now();
      await child.stop();
      return (performance.now() - signalledAt) / 1000;
    },
  };
}

export type Product = Awaited<ReturnType<typeof startProduct>>;
