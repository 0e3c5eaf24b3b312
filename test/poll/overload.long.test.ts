import { expect, onTestFinished, test, vi } from 'vitest';
import { NO_TELEMETRY } from '../../src/model/telemetry.ts';
import { parseConfig } from '../../src/runtime/config.ts';
import { Watch } from '../../src/runtime/watch.ts';
import { cluster, job, pipeline } from '../../src/simulator/builders.ts';
import type { ClusterSpec, JobFault, JobSpec } from '../../src/simulator/specs.ts';
import { uniformFleet } from '../../src/simulator/uniform-fleet.ts';
import { START } from '../support/stepped-watch.ts';
import { VirtualClock } from '../support/virtual-clock.ts';
import { VirtualNetwork, YARN_URL } from '../support/virtual-network.ts';

vi.mock('../../src/http/transport.ts', async () => ({
  createTransport: (await import('../support/virtual-network.ts')).virtualTransport,
}));
vi.mock('node:timers/promises', async () => ({
  setTimeout: (await import('../support/virtual-clock.ts')).virtualSleep,
  setImmediate: async () => {},
}));

const MINUTE = 60_000;

/** Runs the real schedules and limits on a virtual clock. */
function serve(clusters: readonly ClusterSpec[], { reach = 'proxy', limits = {}, latencyMs = 0, poll = {} } = {}) {
  const clock = new VirtualClock(START);
  const network = new VirtualNetwork(clusters, latencyMs);
  const configWith = (own: object) => parseConfig({ yarn: { name: 'prod', urls: YARN_URL, reach }, limits: own, poll });
  const errors: unknown[] = [];
  const latest = { state: 0, detail: 0, discovery: 0 };
  const watch = new Watch({
    config: configWith(limits),
    telemetry: {
      ...NO_TELEMETRY,
      poll(kind, lateness) {
        latest[kind] = Math.max(latest[kind], lateness);
      },
    },
    onError: (error) => errors.push(error),
  });
  onTestFinished(() => watch.stop());
  void watch.start();
  const jobs = () => watch.verdict().clusters.flatMap((each) => each.jobs);
  return {
    network,
    watch,
    latest,
    jobs,
    overloads: () => watch.verdict().findings.filter(({ problem }) => problem === 'polling_overloaded'),
    critical: () =>
      watch
        .verdict()
        .findings.flatMap((each) => (each.severity === 'critical' ? `${each.jobName} ${each.problem}` : [])),
    withoutFlow: () => jobs().filter((each) => each.job.flow?.rateIn === undefined),
    raise: (own: object) => watch.reconfigure(configWith(own)),
    async until(minute: number) {
      await clock.runUntil(minute * MINUTE);
      expect(errors).toEqual([]);
    },
    /** The requests of the last minutes whose path has this. */
    count: (part: string, minutes: number) =>
      network.requests.filter(({ at, path }) => at > Date.now() - minutes * MINUTE && path.includes(part)).length,
  };
}

const KAFKA = pipeline({ name: 'Source: Events', topic: 'events', pendingRecords: 40 }, 'Enrich', 'Store: Writer');

/** Each of these needs another reading: a job list, checkpoints, exceptions, or the flow of several rounds. */
function faultsAt(since: number): [problem: string, faults: JobFault[]][] {
  const stop: JobFault = { kind: 'checkpoints_stop', since };
  return [
    ['task_blocked', [{ kind: 'blocked', since }, stop]],
    ['throughput_low', [{ kind: 'broker_down', since }]],
    ['checkpoints_failing', [{ kind: 'checkpoints_fail', cause: 'declined', since }]],
    ['restart_loop', [{ kind: 'crash_loop', since }]],
    ['tasks_failed', [{ kind: 'tasks_failed', since }]],
  ];
}

/** Breaks ten jobs that are spread over the list, and returns what must be found. */
function breakTen(jobs: JobSpec[], since: number): string[] {
  return [...faultsAt(since), ...faultsAt(since + 37_000)].map(([problem, faults], nth) => {
    const index = Math.round(((nth + 1) * (jobs.length - 1)) / 10);
    const { name, startedAt } = jobs[index] as JobSpec;
    jobs[index] = job({ name, startedAt, vertices: KAFKA, faults });
    return `${name} ${problem}`;
  });
}

const advisedIn = (advice = '') => Number(/to at least ([\d,]+)/.exec(advice)?.[1]?.replaceAll(',', ''));

test('1,000 jobs behind one proxy at the default limit all have flow figures, and every fault is found', async () => {
  const fleet = uniformFleet(1000, { reach: 'proxy' });
  const specs = fleet.flatMap(({ jobs }) => jobs);
  const expected = breakTen(specs, START + 12 * MINUTE);
  const served = serve(fleet.map((each, index) => ({ ...each, jobs: specs.slice(index, index + 1) })));

  await served.until(2);
  const unread = served.jobs().filter((each) => !each.job.flow);
  expect(unread.length).toBeGreaterThan(100);
  expect(unread.filter(({ status }) => status === 'healthy').length).toBe(0);

  await served.until(12);
  expect(served.withoutFlow().length).toBe(0);
  expect(new Set(served.jobs().map(({ status }) => status))).toEqual(new Set(['healthy']));

  await served.until(22);
  expect(served.critical()).toEqual(expect.arrayContaining(expected));
  const broken = new Set(expected.map((each) => each.split(' ')[0]));
  const others = served.jobs().filter((each) => !broken.has(each.job.name));
  expect(others.filter(({ status, job }) => status !== 'healthy' || job.flow?.rateIn === undefined).length).toBe(0);
  expect(served.count('', 10)).toBeLessThanOrEqual(100 * 600 + 10);
  // The intervals are 15 s and a minute, and both are stretched alike.
  const listsPerDetail = (served.count('/jobs/overview', 10) / served.count('/subtasks/metrics', 10)) * 3;
  expect(listsPerDetail).toBeGreaterThan(3);
  expect(listsPerDetail).toBeLessThan(5);

  const [overload, ...more] = served.overloads();
  expect([overload?.cause, overload?.source, overload?.owner, more]).toEqual([
    'proxy_requests_per_second',
    'prod',
    'platform',
    [],
  ]);
  expect(advisedIn(overload?.advice)).toBeLessThanOrEqual(500);
  await served.raise({ proxy_requests_per_second: advisedIn(overload?.advice) });
  await served.until(28);
  expect(served.overloads()).toEqual([]);
});

test('a fleet that just fits behind the proxy is not called overloaded, also after its first round', async () => {
  const served = serve(uniformFleet(300, { reach: 'proxy' }));
  for (let minute = 1; minute <= 10; minute++) {
    await served.until(minute);
    expect(served.watch.verdict().findings).toEqual([]);
  }
  expect(served.watch.verdict().pending).toEqual([]);
  expect(served.count('/jobs/overview', 5)).toBeGreaterThanOrEqual(300 * 19);
});

test.each([
  ['proxy_concurrency', { limits: { proxy_concurrency: 1 }, latencyMs: 200 }],
  ['concurrent_polls', { reach: 'direct', limits: { concurrent_polls: 2 }, latencyMs: 200 }],
])('under a low limits.%s, every job is still read, and the finding names that limit', async (limit, options) => {
  const served = serve(uniformFleet(60), options);
  await served.until(20);
  expect(served.withoutFlow().length).toBe(0);
  expect(served.watch.verdict().findings.map(({ cause }) => cause)).toEqual([limit]);
  const { since } = served.overloads()[0] ?? {};
  await served.raise(options.limits);
  for (let minute = 20.25; minute < 23; minute += 0.25) {
    await served.until(minute);
    expect(served.overloads()).toMatchObject([{ since }]);
  }
  await served.raise({ [limit]: advisedIn(served.overloads()[0]?.advice) });
  await served.until(30);
  expect(served.overloads()).toEqual([]);
});

test('figures that are too old even for an overloaded exporter make a job unknown, and never healthy', async () => {
  const served = serve(uniformFleet(60), { limits: { proxy_requests_per_second: 0.5 } });
  await served.until(90);
  const isOld = ({ job }: { job: { flow?: { readAt: number } } }) =>
    !job.flow || job.flow.readAt < Date.now() / 1000 - 1000;
  expect(
    new Set(
      served
        .jobs()
        .filter(isOld)
        .map(({ status }) => status),
    ),
  ).toEqual(new Set(['unknown']));
  expect(served.jobs().filter(({ job }) => job.records.in === undefined)).toEqual([]);
});

const sessionJobs = (count: number, options = {}) =>
  Array.from({ length: count }, (_, index) => job({ name: `job-${index}`, ...options }));

test('a session cluster that answers slowly is said to need longer intervals', async () => {
  const served = serve([cluster({ name: 'session', jobs: sessionJobs(100) })], { reach: 'direct', latencyMs: 500 });
  await served.until(20);
  expect(served.withoutFlow().length).toBe(0);
  expect(served.watch.verdict().findings).toMatchObject([
    { cause: 'slow_replies', advice: expect.stringContaining('`poll.detail_interval`') },
  ]);
});

test('a route that hangs is not taken for an overload', async () => {
  const served = serve(uniformFleet(1), { reach: 'auto', poll: { timeout: '20s' } });
  await served.until(2);
  served.network.hangs = (path) => path === '/jobs/overview';
  for (let minute = 2; minute < 4; minute += 1 / 12) {
    await served.until(minute);
    expect(served.watch.verdict().clusters.map(({ cluster }) => cluster.overload)).toEqual([undefined]);
  }
  expect(served.watch.verdict().clusters[0]?.cluster.route?.via).toBe('proxy');
});

test('a session cluster of 500 jobs has flow figures every minute', async () => {
  const served = serve([cluster({ name: 'session', jobs: sessionJobs(500) })], { reach: 'direct' });
  await served.until(12);
  expect(served.count('/subtasks/metrics?get', 5)).toBeGreaterThanOrEqual(500 * 3 * 5 - 100);
  expect(served.watch.verdict().findings).toEqual([]);
});

test('in a session cluster of 5,000 jobs, a failure is explained at once, and what is unread is said to be', async () => {
  const jobs = sessionJobs(5000, { vertices: pipeline('Source: Events -> Sink: Out') });
  jobs[4999] = job({ name: 'last', fault: { kind: 'tasks_failed', since: START + MINUTE } });
  const session = cluster({ name: 'session', jobs });
  const served = serve([session], { reach: 'direct' });
  await served.until(2);
  expect(served.jobs().at(-1)?.job.failures?.entries).toHaveLength(1);
  expect(served.jobs().filter(({ status, job }) => status === 'healthy' && !job.flow).length).toBe(0);

  await served.until(13);
  expect(served.jobs().filter(({ job }) => !job.flow || !job.checkpoints).length).toBe(0);
  expect(served.count('/jobs/overview', 10)).toBeGreaterThanOrEqual(39);
  expect(served.count('', 10)).toBeLessThanOrEqual(50 * 601);
  expect(served.latest.detail).toBeGreaterThan(300);
  expect(served.overloads()).toMatchObject([
    { cause: 'cluster_requests_per_second', summary: expect.stringContaining(session.id) },
  ]);
});

test('a job whose graph is over reply_size is unknown, is not fetched again and again, and the limit is named', async () => {
  const vertices = pipeline(...Array.from({ length: 300 }, (_, index) => `Step ${index}`));
  const clusters = [cluster({ name: 'huge', jobs: [job({ name: 'huge', vertices })] }), cluster({ name: 'small' })];
  const served = serve(clusters, { reach: 'direct', limits: { reply_size: '64KiB' } });
  const statuses = () => served.jobs().map(({ status }) => status);
  await served.until(1);
  expect(statuses()).toEqual(['unknown', 'healthy']);
  await served.until(20);
  const graphPath = `/jobs/${clusters[0]?.jobs[0]?.id}`;
  expect(served.network.requests.filter(({ path }) => path === graphPath)).toHaveLength(1);
  expect(served.jobs()[0]?.job.readErrors.graph?.message).toContain('limits.reply_size');
  expect(served.watch.verdict().findings).toMatchObject([
    { problem: 'polling_overloaded', cause: 'reply_size', advice: expect.stringContaining('256KiB') },
  ]);

  await served.raise({ reply_size: '1MiB' });
  await served.until(22);
  expect([statuses(), served.overloads()]).toEqual([['healthy', 'healthy'], []]);
});
