// Weeks of applications that come and go, through the whole pipeline and the store, on a clock that runs fast.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { OwnMetrics } from '../../src/metrics/own-metrics.ts';
import { parseConfig } from '../../src/runtime/config.ts';
import { createLog } from '../../src/runtime/log.ts';
import { openStorage } from '../../src/runtime/storage.ts';
import { Watch } from '../../src/runtime/watch.ts';
import { applicationId, cluster, job } from '../../src/simulator/builders.ts';
import { startSimulator } from '../../src/simulator/simulator.ts';
import { DAY, HOUR } from '../../src/simulator/time.ts';
import { scratchDirectory } from '../support/exporter.ts';
import { answerCalls } from './calls.ts';

const STEP = 3 * HOUR;
const LIVE = 30;
const REPLACED_PER_STEP = 10;
const ENDS = ['SUCCEEDED', 'FAILED', 'KILLED'] as const;

async function soak(days: number[]) {
  let now = Date.parse('2026-01-01T00:00:00Z');
  const clock = () => now / 1000;
  const sim = await startSimulator({ clusters: [cluster({ name: 'session' })], now: () => now });
  const config = parseConfig({ yarn: { urls: sim.yarnUrl }, limits: { cluster_requests_per_second: 1e6 } });
  const path = scratchDirectory();
  const storage = openStorage({
    path,
    clock,
    config: () => config,
    log: createLog({ logLevel: 'error', logFormat: 'logfmt' }),
    metrics: new OwnMetrics(''),
  });
  const watch = new Watch({
    config,
    clock,
    metricFetchTime: 0,
    past: storage.past,
    listeners: [storage.record],
    onError: console.error,
  });

  const rows = [];
  let started = 0;
  const start = now;
  for (const day of days) {
    for (; now < start + day * DAY; now += STEP) {
      for (let each = 0; each < REPLACED_PER_STEP; each++) {
        const nth = ++started;
        // Half are new runs of a lasting name, and half are never seen again.
        const name = nth % 2 ? `pipeline-${nth % LIVE}` : `one-off-${nth}`;
        const end = {
          state: 'FINISHED',
          finalStatus: ENDS[nth % ENDS.length] ?? 'KILLED',
          at: now + (LIVE / REPLACED_PER_STEP) * STEP - HOUR,
        } as const;
        await sim.add(cluster({ id: applicationId(nth), name, startedAt: now - HOUR, end }));
        if (nth > 2 * LIVE) await sim.remove(applicationId(nth - 2 * LIVE));
      }
      const queries = Array.from({ length: 5 }, () =>
        job({ name: `query-${now}`, startedAt: now - 9000, end: { state: 'CANCELED', at: now - 1000 } }),
      );
      await sim.update('session', { jobs: [job({ name: 'session' }), ...queries] });
      await watch.sweep();
    }
    globalThis.gc?.();
    rows.push({
      day,
      'applications so far': started,
      'clusters shown': watch.verdict().clusters.length,
      'heap MB': process.memoryUsage().heapUsed / 1e6,
      descriptors: readdirSync('/proc/self/fd').length,
      'store MB': readdirSync(path).reduce((sum, file) => sum + statSync(join(path, file)).size, 0) / 1e6,
    });
  }
  return rows;
}

answerCalls({ soak });
