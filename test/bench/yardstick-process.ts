// What the product is measured against: the same requests at the same pace, made in the barest and in the plainest way.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { Gauge, Registry } from 'prom-client';
import { Agent, request } from 'undici';
import { parseExposition } from '../support/exposition.ts';
import { answerCalls } from './calls.ts';
import type { LoggedRequest } from './simulated-fleet.ts';

const IN_FLIGHT = 256;
const headers = { accept: 'application/json' };

async function replay(
  log: readonly LoggedRequest[],
  get: (origin: string, path: string) => Promise<unknown>,
  paced: boolean,
) {
  const offset = performance.now() - (log[0]?.[0] ?? 0);
  const open = new Set<Promise<unknown>>();
  let freed = () => {};
  for (const [at, origin, path] of log) {
    const early = at + offset - performance.now();
    if (paced && early >= 1) await sleep(early);
    if (open.size >= IN_FLIGHT) await new Promise<void>((resolve) => (freed = resolve));
    const one = get(origin, path).then(() => {
      open.delete(one);
      freed();
    });
    open.add(one);
  }
  await Promise.all(open);
}

async function cpuOf(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Opens the connections and warms the compiler, as the product's first rounds did. */
function warmUp(log: readonly LoggedRequest[]): LoggedRequest[] {
  const perOrigin = [...new Map(log.map((each) => [each[1], each])).values()];
  return [...log.slice(0, 5000), ...perOrigin];
}

answerCalls({
  /** Bare undici `request()` and `JSON.parse`. */
  async floor(log: LoggedRequest[]) {
    const dispatcher = new Agent({
      keepAliveTimeout: 120_000,
      connections: new Set(log.map((each) => each[1])).size > 5 ? 1 : 32,
    });
    const get = async (origin: string, path: string) =>
      JSON.parse(await (await request(origin + path, { dispatcher, headers })).body.text());
    await replay(warmUp(log), get, false);
    return cpuOf(() => replay(log, get, true));
  },

  /** `fetch()`, and prom-client gauges that are each set once and scraped once. */
  async baseline(log: LoggedRequest[], expositionFile: string) {
    const series = parseExposition(readFileSync(expositionFile, 'utf8')).filter(({ labels }) => labels.flink_cluster);
    const registry = new Registry();
    const gauges = new Map<string, Gauge>();
    for (const { name, labels } of series) {
      if (!gauges.has(name))
        gauges.set(name, new Gauge({ name, help: name, labelNames: Object.keys(labels), registers: [registry] }));
    }
    const get = async (origin: string, path: string) => (await fetch(origin + path, { headers })).json();
    const setAll = () => {
      for (const { name, labels, value } of series) gauges.get(name)?.set(labels, value);
    };
    setAll();
    await replay(log.slice(0, 5000), get, false);
    return cpuOf(async () => {
      await replay(log, get, true);
      setAll();
      gzipSync(await registry.metrics());
    });
  },
});
