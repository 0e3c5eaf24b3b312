// Writes the fixture of the newest format, with what it contains beside it: npx tsx test/store/make-fixture.ts
// Once a format is released, its fixture must never be written again.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OwnMetrics } from '../../src/metrics/own-metrics.ts';
import { parseConfig } from '../../src/runtime/config.ts';
import { createLog } from '../../src/runtime/log.ts';
import { openStorage } from '../../src/runtime/storage.ts';
import { Watch } from '../../src/runtime/watch.ts';
import { cluster, job } from '../../src/simulator/builders.ts';
import { startSimulator } from '../../src/simulator/simulator.ts';
import { HOUR, MINUTE } from '../../src/simulator/time.ts';
import { storeFile } from '../../src/store/files.ts';
import { FORMAT } from '../../src/store/schema.ts';
import { contentsOf } from './contents.ts';

const START = Date.parse('2026-01-05T08:00:00Z');
const at = (minutes: number) => START + minutes * MINUTE;
const startedAt = START - HOUR;
const clusters = [
  cluster({
    name: 'orders',
    owner: 'shop',
    startedAt,
    jobs: [
      job({
        name: 'orders',
        startedAt,
        fault: { kind: 'restart', since: at(5) },
        end: { state: 'FINISHED', at: at(55), savepoint: true },
      }),
      job({
        name: 'orders',
        startedAt: at(56),
        checkpoints: { intervalMs: 30_000 },
        fault: { kind: 'no_input', since: at(62) },
      }),
    ],
  }),
  cluster({
    name: 'profiles',
    startedAt,
    jobs: [
      job({ name: '订单 | "v2"', startedAt, fault: { kind: 'checkpoints_fail', cause: 'declined', since: at(40) } }),
    ],
  }),
];

let now = START;
const clock = () => now / 1000;
const sim = await startSimulator({ clusters, now: () => now });
const config = parseConfig({ yarn: { name: 'prod', urls: sim.yarnUrl }, limits: { cluster_requests_per_second: 1e6 } });
const path = mkdtempSync(join(tmpdir(), 'fixture-'));
const log = createLog({ logLevel: 'error', logFormat: 'logfmt' });
const open = () => openStorage({ path, clock, config: () => config, log, metrics: new OwnMetrics('') });

const storage = open();
const watch = new Watch({
  config,
  clock,
  metricFetchTime: 0,
  past: storage.past,
  listeners: [storage.record],
  onError: console.error,
});
for (; now <= at(70); now += MINUTE) await watch.sweep();
await Promise.all([watch.stop(), sim.close()]);
storage.close();

const fixture = (ending: string) => new URL(`../fixtures/store/format-${FORMAT}.${ending}`, import.meta.url);
cpSync(storeFile(path), fixture('sqlite'));
now = START + 24 * HOUR;
const reopened = open();
writeFileSync(fixture('json'), `${JSON.stringify(contentsOf(reopened), null, 2)}\n`);
reopened.close();
rmSync(path, { recursive: true });
