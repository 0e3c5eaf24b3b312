import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { type ClusterOptions, cluster, type JobOptions, job, pipeline } from '../../src/simulator/builders.ts';
import { HOUR, MINUTE, SECOND } from '../../src/simulator/time.ts';
import { get, START, simulate, statusOf } from './support.ts';

async function oneJob(options: Partial<JobOptions> = {}, on: Partial<ClusterOptions> = {}) {
  const spec = job({ name: 'orders', startedAt: START - HOUR, ...options });
  const { sim, clock } = await simulate({ clusters: [cluster({ name: 'a', jobs: [spec], ...on })] });
  const root = sim.clusterUrl('a');
  const jobUrl = `${root}/jobs/${spec.id}`;
  return { clock, root, jobUrl, spec, vertexUrl: `${jobUrl}/vertices/${spec.vertices[1]?.id}` };
}

/** The path of every field, with array positions and vertex ids folded. */
function fieldsOf(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => fieldsOf(item, `${path}[]`)))];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    const field = `${path}.${key.replace(/^[0-9a-f]{32}$/, '*')}`;
    return [field, ...fieldsOf(inner, field)];
  });
}

const FAILS_AGAIN = {
  fault: { kind: 'restart', since: START - 2 * MINUTE },
  end: { state: 'FAILED', at: START - MINUTE },
} as const;

describe.each([
  ['1.20.1', 'healthy', {}],
  ['2.2.0', 'healthy', {}],
  ['1.20.1', 'failed', FAILS_AGAIN],
  ['2.2.0', 'failed', FAILS_AGAIN],
  ['1.20.1', 'crash-loop-restarting', { fault: { kind: 'crash_loop', since: START - 91 * SECOND } }],
  ['1.20.1', 'adaptive-waiting', { fault: { kind: 'waiting_for_resources', since: 0 } }],
] as const)('against the recording %s %s', (version, scenario, options) => {
  const file = new URL(`../recordings/${version}/${scenario}.json.gz`, import.meta.url);
  const { responses } = JSON.parse(gunzipSync(readFileSync(file)).toString());
  const recorded = (suffix: string): unknown[] =>
    Object.keys(responses)
      .filter((path) => path.replace(/[0-9a-f]{32}|(?<=details\/)\d+/g, '*') === suffix)
      .map((path) => responses[path].body);

  test('replies have the recorded fields', async () => {
    const { root, jobUrl, vertexUrl, spec } = await oneJob(options, { version });
    const details = `${jobUrl}/checkpoints/details/55`;
    const whole = {
      '/config': `${root}/config`,
      '/overview': `${root}/overview`,
      '/jobs/overview': `${root}/jobs/overview`,
      '/jobs/*': jobUrl,
      '/jobs/*/checkpoints/config': `${jobUrl}/checkpoints/config`,
      '/jobs/*/exceptions': `${jobUrl}/exceptions`,
      ...(scenario === 'healthy' && { '/jobs/*/checkpoints/details/*': details }),
    };
    for (const [path, url] of Object.entries(whole)) {
      expect(new Set(fieldsOf(await get(url))), path).toEqual(new Set(fieldsOf(recorded(path)[0])));
    }
    // These leave out some fields, and invent none.
    const partial = {
      '/taskmanagers': `${root}/taskmanagers`,
      '/jobs/*/vertices/*': vertexUrl,
      ...(scenario === 'healthy' && {
        '/jobs/*/checkpoints/details/*/subtasks/*': `${details}/subtasks/${spec.vertices[1]?.id}`,
      }),
    };
    for (const [path, url] of Object.entries(partial)) {
      expect(fieldsOf(recorded(path)[0]), path).toEqual(expect.arrayContaining(fieldsOf(await get(url))));
    }
  });

  if (scenario !== 'healthy') return;
  test('vertex metrics have recorded ids', async () => {
    const { jobUrl, spec } = await oneJob(
      { vertices: pipeline('Source: Orders', 'Count', 'Store: Writer') },
      { version },
    );
    const real = JSON.stringify(recorded('/jobs/*/vertices/*/subtasks/metrics'));
    await get(jobUrl);
    for (const { id } of spec.vertices) {
      const listed = await get(`${jobUrl}/vertices/${id}/subtasks/metrics`);
      expect(listed.length).toBeGreaterThan(40);
      expect(listed.filter((metric: object) => !real.includes(JSON.stringify(metric)))).toEqual([]);
    }
  });
});

test('metrics come from the previous fetch, and a fetch starts at most every 10 s', async () => {
  const { clock, jobUrl } = await oneJob();
  const uptime = async () => (await get(`${jobUrl}/metrics?get=uptime`))[0]?.value;
  expect(await uptime()).toBeUndefined();
  clock.now += 5 * SECOND;
  expect([await uptime(), await uptime()]).toEqual(['3600000', '3600000']);
  clock.now += 10 * SECOND;
  expect([await uptime(), await uptime()]).toEqual(['3600000', '3615000']);
});

test('aggregates are all or nothing, and the request line is limited', async () => {
  const { jobUrl, vertexUrl } = await oneJob();
  await get(jobUrl);
  expect(await get(`${vertexUrl}/subtasks/metrics?get=numRecordsIn&agg=sum`)).toEqual([
    { id: 'numRecordsIn', sum: 3_600_000 },
  ]);
  expect(await get(`${vertexUrl}/subtasks/metrics?get=numRecordsIn,nothing`)).toEqual([]);
  expect(await get(`${vertexUrl}/metrics?get=1.numRecordsIn,1.nothing`)).toEqual([
    { id: '1.numRecordsIn', value: '1800000' },
  ]);
  expect(await statusOf(`${vertexUrl}/metrics?get=${'x'.repeat(4083)}`)).toBe(404);
});

test('metrics outlive tasks that wait for slots', async () => {
  const { root, jobUrl, vertexUrl } = await oneJob({ fault: { kind: 'no_slots', since: START - 10 * MINUTE } });
  await get(jobUrl);
  expect((await get(`${root}/jobs/overview`)).jobs[0]).toMatchObject({ state: 'RUNNING', tasks: { scheduled: 6 } });
  expect((await get(`${vertexUrl}/subtasks/metrics?get=numRecordsInPerSecond`))[0].sum).toBe(1000);
  expect((await get(jobUrl)).vertices[1].metrics).toMatchObject({ 'read-records': 0, 'read-records-complete': false });
});

test('a job that waits for resources has no tasks and no checkpoints, and gets both back', async () => {
  const until = START + 5 * MINUTE;
  const { clock, root, jobUrl } = await oneJob({
    faults: [
      { kind: 'restart', since: START - 10 * MINUTE },
      { kind: 'waiting_for_resources', since: START + 30 * SECOND, until },
    ],
  });
  const summary = async () => (await get(`${root}/jobs/overview`)).jobs[0];
  const exceptions = async () => (await get(`${jobUrl}/exceptions`)).exceptionHistory.entries;
  clock.now += 20 * SECOND;
  const before = await get(`${jobUrl}/checkpoints`);

  clock.now += MINUTE;
  expect(await summary()).toMatchObject({
    state: 'CREATED',
    'start-time': START - HOUR,
    'last-modification': 0,
    tasks: { total: 0 },
  });
  expect(await get(`${jobUrl}/checkpoints`)).toMatchObject({
    counts: { restored: 0, total: 0, completed: 0 },
    latest: { completed: null, restored: null },
    history: [],
  });
  expect(await exceptions()).toHaveLength(1);

  clock.now = until + SECOND;
  expect(await summary()).toMatchObject({ state: 'RUNNING', 'last-modification': until, tasks: { running: 6 } });
  expect(await get(`${jobUrl}/checkpoints`)).toMatchObject({
    counts: { ...before.counts, restored: 2 },
    latest: { restored: { id: before.latest.completed.id, restore_timestamp: until } },
  });
  expect(await exceptions()).toHaveLength(1);
});

test('a crash loop goes on by itself, and its history counts subtasks from 1', async () => {
  const { clock, jobUrl } = await oneJob({ fault: { kind: 'crash_loop', since: START, everyMs: MINUTE, subtask: 1 } });
  expect((await get(jobUrl)).state).toBe('RESTARTING');
  clock.now += 150 * SECOND;
  expect((await get(jobUrl)).state).toBe('RUNNING');
  expect(await get(`${jobUrl}/metrics?get=numRestarts`)).toEqual([{ id: 'numRestarts', value: '3' }]);
  const { entries } = (await get(`${jobUrl}/exceptions`)).exceptionHistory;
  expect(entries).toHaveLength(3);
  expect(entries[0]).toMatchObject({ taskName: 'Enrich (2/2) - execution #2', timestamp: START + 2 * MINUTE });
});

test('checkpoints fail while a fault holds, and complete again after it', async () => {
  const fault = { kind: 'checkpoints_fail', cause: 'declined', since: START, until: START + 330 * SECOND } as const;
  const { clock, jobUrl } = await oneJob({ fault });
  clock.now += 10 * MINUTE;
  const { counts, latest, history } = await get(`${jobUrl}/checkpoints`);
  expect(counts).toMatchObject({ completed: 63, failed: 5, total: 68 });
  expect([latest.completed.id, latest.failed.id, history.length]).toEqual([68, 64, 10]);
});

test('checkpoint routes tell off from batch and initializing', async () => {
  const off = await oneJob({ checkpoints: 'off' });
  expect(await (await fetch(`${off.jobUrl}/checkpoints/config`)).text()).toContain('"interval":9223372036854775807');
  for (const options of [{ type: 'BATCH' }, { fault: { kind: 'job_initializing', since: 0 } }] as const) {
    expect(await statusOf(`${(await oneJob(options)).jobUrl}/checkpoints`)).toBe(404);
  }
});

test('before 1.13 backpressure shows in pool usage alone', async () => {
  const { jobUrl, vertexUrl } = await oneJob({ fault: { kind: 'backpressure', since: 0 } }, { version: '1.12.7' });
  await get(jobUrl);
  expect(await get(`${vertexUrl}/metrics?get=0.busyTimeMsPerSecond,0.buffers.inPoolUsage`)).toEqual([
    { id: '0.buffers.inPoolUsage', value: '1' },
  ]);
});
