// The oldest Flink that can be installed, on Java 8. It has no busy time and no exception history.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type FlinkCluster, fetchJson, type JobSpec, startFlink } from '../lab/index.ts';
import { eventually, type WatchedFlink, watchFlink } from './watched-flink.ts';

const JOBS = {
  loop: { kind: 'crash-loop', afterMs: 5000 },
  waiting: { kind: 'crash-loop', restartDelayMs: 3_600_000 },
  backpressure: { kind: 'backpressure' },
  healthy: { kind: 'healthy' },
  counted: { kind: 'two-sources' },
} satisfies Record<string, JobSpec>;

describe.concurrent.each([
  // While a region waits for its restart, 1.9 says RUNNING, and so has to be caught at once.
  { version: '1.9', waitsAs: 'RUNNING', after: '1h' },
  { version: '1.12', waitsAs: 'RESTARTING', after: '10s' },
] as const)('Flink $version', ({ version, waitsAs, after }) => {
  let flink: FlinkCluster;
  let exporter: WatchedFlink;

  beforeAll(async () => {
    flink = await startFlink({ flink: version, taskManagers: [{ slots: 10 }] });
    exporter = await watchFlink(flink.url, { problems: { tasks_failed: { after } } });
    for (const [name, spec] of Object.entries(JOBS)) await flink.submit({ name, ...spec });
  });

  afterAll(() => Promise.all([exporter?.stop(), flink?.stop()]));

  describe('with many jobs side by side', { concurrent: false }, () => {
    it(`finds the failed task of a job that says ${waitsAs}`, async () => {
      const where = { vertex_name: 'Enrich', subtask: 1, host: flink.taskManagers[0]?.host };
      await exporter.finds({ problem: 'tasks_failed', cause: 'user_code', job_name: 'waiting', ...where });
      const { jobs } = await fetchJson<{ jobs: { name: string }[] }>(`${flink.url}/jobs/overview`);
      expect(jobs.find(({ name }) => name === 'waiting')).toMatchObject({ state: waitsAs, tasks: { failed: 1 } });
    });

    it('finds the bottleneck from pool usage', async () => {
      await exporter.finds({ problem: 'backpressure', job_name: 'backpressure', vertex_name: 'SlowLookup' });
    });

    it('finds a crash loop', async () => {
      await exporter.finds({ problem: 'restart_loop', job_name: 'loop' });
    });

    it('counts each record of two sources once', async () => {
      await eventually(async () => {
        expect(await exporter.value('job_records_in_total', { job_name: 'counted' })).toBe(1500);
      });
    });

    it('has never warned of the healthy jobs', async () => {
      await eventually(async () => {
        expect(await exporter.value('job_records_out_total', { job_name: 'healthy' })).toBeGreaterThan(200);
        expect(await exporter.value('job_healthy', { job_name: 'healthy' })).toBe(1);
      });
      expect(exporter.everRaised('healthy')).toEqual([]);
      expect(exporter.everRaised('counted')).toEqual([]);
    });
  });
});
