// Faults known by construction, on live Flink. Flink itself says where a subtask runs.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type FlinkCluster, type FlinkJob, type JobSpec, startFlink } from '../lab/index.ts';
import { eventually, type WatchedFlink, watchFlink } from './watched-flink.ts';

const EXPORTER_CONFIG = {
  problems: {
    checkpoints_failing: { after: '5s' },
    watermark_stalled: { after: '20s' },
    job_finished: { after: '1s' },
    // On a crowded machine every pause is long, so only the heap's level is judged.
    memory_pressure: { heap_ratio: 0.85, gc_ratio: 1, after: '3s' },
    taskmanager_silent: { after: '15s' },
    metrics_stalled: { after: '15s' },
  },
  // Or else they would count as somebody's experiments, whose end is only info.
  expected_jobs: ['stopped', 'bounded'],
  custom_metrics: [
    { name: 'orders_seen_total', match: '.*\\.ordersSeen' },
    { name: 'orders_per_second', match: '.*\\.ordersPerSecond' },
    { name: 'queue_depth', match: '.*\\.queueDepth' },
    { name: 'deepest_queue', match: '.*\\.queueDepth', aggregate: 'max' },
    { name: 'largest_order', match: '.*\\.orderValue_max', aggregate: 'max' },
    { name: 'mean_order', match: '.*\\.orderValue_mean', aggregate: 'avg' },
  ],
};

const SIDE_BY_SIDE = {
  watermark: { kind: 'stuck-watermark', subtask: 0 },
  checkpoint: { kind: 'expiring-checkpoint' },
  backpressure: { kind: 'backpressure' },
  skew: { kind: 'skew', subtask: 2 },
  healthy: { kind: 'healthy' },
  counted: { kind: 'exact-count', records: 1234 },
  chained: { kind: 'exact-count', records: 777, chained: true },
  custom: { kind: 'custom-metrics' },
  'custom-counted': { kind: 'custom-metrics', records: 60 },
  stopped: { kind: 'healthy' },
  bounded: { kind: 'bounded' },
} satisfies Record<string, JobSpec>;

// The versions run at the same time; the tests of one version run in order, on one cluster.
describe.concurrent.each(['1.20', '2.2'] as const)('Flink %s', (version) => {
  let flink: FlinkCluster;
  let exporter: WatchedFlink;
  const jobs = new Map<string, FlinkJob>();

  function job(name: string): FlinkJob {
    const found = jobs.get(name);
    if (!found) throw new Error(`no job is named ${name}`);
    return found;
  }

  async function place(name: string, vertex: string, subtask: number): Promise<object> {
    const { host } = await job(name).placeOf(vertex, subtask);
    expect(flink.taskManagers.map((each) => each.host)).toContain(host);
    return { job_name: name, vertex_name: vertex, subtask, host };
  }

  beforeAll(async () => {
    flink = await startFlink({
      flink: version,
      taskManagers: [{ slots: 12 }, { slots: 12 }],
      // Sibling subtasks land on different hosts, and a frozen TaskManager stays listed.
      config: { 'taskmanager.load-balance.mode': 'SLOTS', 'heartbeat.interval': 2000, 'heartbeat.timeout': 600_000 },
    });
    exporter = await watchFlink(flink.url, EXPORTER_CONFIG);
    for (const [name, spec] of Object.entries(SIDE_BY_SIDE)) jobs.set(name, await flink.submit({ name, ...spec }));
    await job('stopped').waitForCheckpoint();
    await job('stopped').stopWithSavepoint();
  });

  afterAll(() => Promise.all([exporter?.stop(), flink?.stop()]));

  describe('with many jobs side by side', { concurrent: false }, () => {
    it('blames the slow operator for backpressure, not those that wait for it', async () => {
      await exporter.finds({ problem: 'backpressure', job_name: 'backpressure', vertex_name: 'SlowLookup' });
    });

    it('names the subtask that gets most of the records', async () => {
      await exporter.finds({ problem: 'data_skew', ...(await place('skew', 'Aggregate', 2)) });
    });

    it('names the subtask that lets checkpoints expire', async () => {
      const where = await place('checkpoint', 'Enrich', 1);
      await exporter.finds({ problem: 'checkpoints_failing', cause: 'expired', ...where });
    });

    it('names the subtask that holds the watermark back', async () => {
      await exporter.finds({ problem: 'watermark_stalled', ...(await place('watermark', 'Watermarks', 0)) });
    });

    it.each(['counted', 'chained'] as const)('counts each record of the %s job once', async (job_name) => {
      await eventually(async () => {
        expect(await exporter.value('job_records_in_total', { job_name })).toBe(SIDE_BY_SIDE[job_name].records);
        expect(await exporter.value('job_records_out_total', { job_name })).toBe(SIDE_BY_SIDE[job_name].records);
      });
    });

    it("exports a job's own counter, gauge, meter and histogram", async () => {
      const custom = (name: string, job_name = 'custom') => exporter.value(`custom_${name}`, { job_name });
      await eventually(async () => {
        expect(await custom('orders_seen_total', 'custom-counted')).toBe(60);
        expect(await custom('queue_depth')).toBe(2 * 42);
        expect(await custom('deepest_queue')).toBe(42);
        expect(await custom('orders_per_second')).toBeCloseTo(20, -1);
        expect(await custom('largest_order')).toBe(100);
        expect(await custom('mean_order')).toBeCloseTo(50.5);
      });
    });

    it('tells a stream that ran dry from a stop with a savepoint', async () => {
      await exporter.finds({
        problem: 'job_finished',
        severity: 'critical',
        cause: 'sources_ended',
        job_name: 'bounded',
      });
      await eventually(async () => {
        expect(await exporter.value('job_state', { job_name: 'stopped', state: 'finished' })).toBe(1);
      });
      expect(exporter.everRaised('stopped')).toEqual([]);
    });

    it('has never warned of the healthy jobs', async () => {
      expect(await exporter.value('job_healthy', { job_name: 'healthy' })).toBe(1);
      for (const name of ['healthy', 'counted', 'chained', 'custom', 'custom-counted', 'stopped'])
        expect(exporter.everRaised(name), name).toEqual([]);
    });
  });

  describe('with faults that hurt a whole TaskManager', { concurrent: false }, () => {
    beforeAll(async () => {
      const others = [...jobs].filter(([name]) => !['healthy', 'stopped', 'bounded'].includes(name));
      await Promise.all(others.map(([, each]) => each.cancel()));
    });

    it('names the subtask that runs out of heap', async () => {
      jobs.set('leak', await flink.submit({ kind: 'heap-exhaustion', name: 'leak', rate: 400, restartDelayMs: 500 }));
      await exporter.finds(async () => ({
        problem: 'restart_loop',
        cause: 'heap_oom',
        ...(await place('leak', 'Cache', 1)),
      }));
      await job('leak').cancel();
    });

    it('names the host whose heap stays nearly full', async () => {
      const hoarder = await flink.run({ kind: 'heap-exhaustion', name: 'hoarder', rate: 400, heapPercent: 88 });
      const { host } = await hoarder.placeOf('Cache', 1);
      await exporter.finds({ problem: 'memory_pressure', cause: 'heap', host });
      await hoarder.cancel();
    });

    it('names a frozen TaskManager, and drops the metrics that froze with it', async () => {
      const { host } = await job('healthy').placeOf('Enrich', 1);
      const busy = () => exporter.value('vertex_busy_ratio', { job_name: 'healthy', vertex_name: 'Enrich' });
      await eventually(async () => expect(await busy()).toBeDefined());
      flink.taskManagers.find((each) => each.host === host)?.freeze();
      await exporter.finds({ problem: 'taskmanager_silent', host });
      await exporter.finds({ problem: 'metrics_stalled' });
      await eventually(async () => expect(await busy()).toBeUndefined());
    });
  });
});
