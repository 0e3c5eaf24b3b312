import { describe, expect, test } from 'vitest';
import { cluster, type JobOptions, job, pipeline, vertex } from '../../src/simulator/builders.ts';
import { json } from '../../src/simulator/reply.ts';
import type { ClusterFault, JobFault } from '../../src/simulator/specs.ts';
import { HOUR, MINUTE, SECOND } from '../../src/simulator/time.ts';
import { select } from '../support/exposition.ts';
import { START, watchSimulated } from '../support/stepped-watch.ts';

const watchJob = (options: Omit<JobOptions, 'name'>, version = '1.20.1') =>
  watchSimulated([cluster({ name: 'orders', version, jobs: [job({ name: 'orders', ...options })] })]);
const since = START - HOUR;

describe.each(['1.9.3', '1.12.7', '1.20.1'])('backpressure on %s', (version) => {
  const vertices = [
    vertex({ name: 'Source: Orders' }),
    vertex({ name: 'Source: Rates' }),
    vertex({ name: 'Join', inputs: ['Source: Orders', 'Source: Rates'] }),
    vertex({ name: 'Sink: Fast', inputs: ['Join'] }),
    vertex({ name: 'Format', inputs: ['Join'] }),
    vertex({ name: 'Sink: Slow', inputs: ['Format'] }),
  ];

  test.each(['Join', 'Format', 'Sink: Slow'])('is traced through a join and several sinks to %s', async (culprit) => {
    const watch = await watchJob({ vertices, fault: { kind: 'backpressure', vertex: culprit, since } }, version);
    expect(watch.findings()).toMatchObject([{ problem: 'backpressure', vertexName: culprit, subtask: undefined }]);
  });
});

test('at parallelism 1,000 the hot subtask is found without a request line over the limit', async () => {
  const vertices = pipeline('Source: Events', { name: 'Count', parallelism: 1000 }, 'Store: Writer');
  const watch = await watchJob({ vertices, fault: { kind: 'skew', vertex: 'Count', subtask: 877, since } });
  expect(watch.findings()).toMatchObject([
    { problem: 'data_skew', subtask: 877, host: expect.stringContaining('worker-2') },
  ]);
  expect(Math.max(...watch.sim.requests.map(({ path }) => path.length))).toBeLessThan(3500);

  watch.sim.requests.length = 0;
  await watch.advance(120);
  expect(watch.sim.requests.filter(({ path }) => /vertices\/\w+(\/metrics.*)?$/.test(path))).toEqual([]);
});

test.each<[string, Omit<JobOptions, 'name'>]>([
  ['start', { startedAt: START - 10 * SECOND, faults: [{ kind: 'skew', since }] }],
  [
    'restart',
    {
      faults: [
        { kind: 'skew', since },
        { kind: 'restart', since: START - 15 * SECOND },
      ],
    },
  ],
])('skew is not judged by the first minute after a %s', async (_, options) => {
  const watch = await watchJob(options);
  await watch.advance(45);
  expect(watch.alarms()).toEqual([]);
  await watch.advance(90);
  expect(watch.alarms()).toEqual(['data_skew']);
});

test('the subtask that stood out in the first minute is not named after it', async () => {
  const vertices = pipeline('Source: Events', { name: 'Count', parallelism: 4 }, 'Store: Writer');
  const fault = { kind: 'skew', vertex: 'Count', subtask: 2, since } as const;
  const watch = await watchJob({ vertices, fault, startedAt: START + SECOND });
  // Only the TaskManager of the first subtask has worked out its rates yet.
  watch.sim.override(({ path }) => {
    const ids = /vertices\/\w+\/metrics\?get=([^&]+)/.exec(decodeURIComponent(path))?.[1]?.split(',');
    return ids && json(ids.map((id) => ({ id, value: id.startsWith('0.') ? '900' : '0' })));
  });
  await watch.advance(45, 15);
  watch.sim.override(undefined);
  await watch.advance(90, 15);
  expect(watch.findings('data_skew')).toMatchObject([{ subtask: 2 }]);
});

test('operator names of 4 KB that begin alike are shortened, and stay distinct by id', async () => {
  const sql = `Calc(select=[${'amount, '.repeat(500)}`;
  const watch = await watchJob({ vertices: pipeline('Source: Events', `${sql}a])`, `${sql}b])`) });
  const [, first, second] = select(watch.series(), 'vertex_parallelism').map(({ labels }) => labels);
  expect(first?.vertex_name).toHaveLength(80);
  expect(first?.vertex_name).toBe(second?.vertex_name);
  expect(first?.vertex_id).not.toBe(second?.vertex_id);
});

test.each<[JobFault, object, number]>([
  [
    { kind: 'watermark_stuck', since: START, subtask: 1 },
    { problem: 'watermark_stalled', vertexName: 'Source: Events', subtask: 1 },
    10,
  ],
  [{ kind: 'no_input', since: START }, { problem: 'throughput_low', cause: 'no_input' }, 15],
  [{ kind: 'no_output', since: START }, { problem: 'throughput_low', cause: 'no_output' }, 15],
])('%o is one finding after its waiting time', async (fault, finding, minutes) => {
  const watch = await watchJob({ vertices: pipeline('Source: Events', 'Enrich', 'Store: Writer'), fault });
  await watch.advance(minutes * 60 - 60, 60);
  expect(watch.findings()).toEqual([]);
  await watch.advance(240, 60);
  expect(watch.findings()).toMatchObject([finding]);
});

test('a job that never had records is not low on them', async () => {
  const watch = await watchJob({ recordsPerSecond: 0, vertices: pipeline('Source: Events', 'Store: Writer') });
  await watch.advance(1800, 300);
  expect(watch.findings()).toEqual([]);
});

test.each([
  [3 * HOUR, []],
  [25 * HOUR, ['watermark_in_future']],
])('a watermark %i ms ahead', async (aheadMs, alarms) => {
  expect((await watchJob({ fault: { kind: 'watermark_future', aheadMs, since } })).alarms()).toEqual(alarms);
});

test.each([
  [200, ['input_lagging']],
  [-200, []],
])('a large backlog that changes by %i a second', async (growthPerSecond, alarms) => {
  const vertices = pipeline({ name: 'Source: Events', pendingRecords: 50e6 }, 'Store: Writer');
  const watch = await watchJob({ vertices, fault: { kind: 'lagging', growthPerSecond, since: START } });
  await watch.advance(600, 60);
  expect(watch.alarms()).toEqual(alarms);
});

describe.each(['1.12.7', '1.20.1'])('memory on %s', (version) => {
  test.each<[ClusterFault, string]>([
    [{ kind: 'gc_pressure', ratio: 0.3, taskManager: 1, since }, 'gc'],
    [{ kind: 'heap_full', taskManager: 1, since }, 'heap'],
  ])('%o names the host after five minutes', async (fault, cause) => {
    const watch = await watchSimulated([cluster({ name: 'orders', version, fault })]);
    await watch.advance(240, 60);
    expect(watch.findings()).toEqual([]);
    await watch.advance(180, 60);
    expect(watch.findings()).toMatchObject([
      { problem: 'memory_pressure', cause, host: expect.stringContaining('worker-2') },
    ]);
  });
});

describe('a suspect host', () => {
  const outOfThreads = 'java.lang.OutOfMemoryError: unable to create native thread';
  const victim = (name: string, faults: JobFault[]) =>
    cluster({ name, hosts: ['shared', `${name}-own`], jobs: [job({ name, faults })] });
  const failure = (subtask: number, exception?: string): JobFault => ({
    kind: 'restart',
    since: START - (3 + subtask) * MINUTE,
    subtask,
    exception,
  });
  const leaker = cluster({
    name: 'leaker',
    hosts: ['other', 'shared'],
    fault: { kind: 'thread_leak', threads: 9000, taskManager: 1, since },
  });

  test('is named with its victims and the likely source, until the window has passed', async () => {
    const watch = await watchSimulated([
      leaker,
      ...['a', 'b', 'c'].map((name) => victim(name, [failure(0, outOfThreads)])),
    ]);
    expect(watch.findings()).toMatchObject([
      {
        problem: 'host_suspect',
        host: 'shared',
        owner: 'platform',
        summary: expect.stringMatching(/out of threads: a, b and c\. .*9,000.*\(leaker\)/),
      },
    ]);
    expect(watch.value('problem', { host: 'shared' })).toBe(1);
    await watch.advance(780, 390);
    expect(watch.findings()).toEqual([]);
  });

  test('is not blamed for jobs whose own bugs strike on every host', async () => {
    const watch = await watchSimulated(['a', 'b', 'c'].map((name) => victim(name, [failure(1), failure(0)])));
    expect(watch.findings()).toEqual([]);
  });
});
