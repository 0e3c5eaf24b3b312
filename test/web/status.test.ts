// One status reaches the metrics, the API, the pages and `check`.
import fastify from 'fastify';
import { describe, expect, test } from 'vitest';
import { healthyCases } from '../../src/demo/cases/healthy.ts';
import type { Verdict } from '../../src/model/verdict.ts';
import { checkTable } from '../../src/present/check-table.ts';
import { checkJson, type Json } from '../../src/present/json.ts';
import { cluster, job } from '../../src/simulator/builders.ts';
import { json } from '../../src/simulator/reply.ts';
import { apiRoutes } from '../../src/web/api-routes.ts';
import { select } from '../support/exposition.ts';
import { START, type SteppedWatch, watchSimulated } from '../support/stepped-watch.ts';
import { minutesAgo, section, site } from './pages/support.ts';

async function list(verdict: Verdict, name: string, query = ''): Promise<Json[]> {
  const server = fastify();
  apiRoutes(server, { verdict: () => verdict });
  return (await server.inject(`/api/v1/${name}?${query}`)).json()[name];
}

/** Returns what every output says about a fleet of one job, and checks that they all give it this status. */
async function outputsWith(status: string, stepped: SteppedWatch) {
  const verdict = stepped.watch.verdict();
  const visit = site(verdict);
  const [[jobJson = {}], [clusterJson = {}]] = [await list(verdict, 'jobs'), await list(verdict, 'clusters')];
  const fleetPage = await visit('/');
  const jobPage = await visit('/job?job_name=orders');
  const clusterPage = await visit(`/cluster?flink_cluster=${clusterJson.flink_cluster}`);

  expect(select(stepped.series(), 'job_status')).toMatchObject([{ labels: { status }, value: 1 }]);
  expect([jobJson.status, clusterJson.status]).toEqual([status, status]);
  expect(section(fleetPage, 'jobs')).toMatch(new RegExp(`${status} orders`, 'i'));
  expect(fleetPage.text).toMatch(new RegExp(`${status} 1 job`, 'i'));
  expect(fleetPage.text.includes('Nothing needs attention')).toBe(status === 'healthy');
  for (const { html } of [jobPage, clusterPage]) expect(html).toContain(`</h1><span class="badge ${status}">`);
  expect(section(await visit(`/?status=${status}`), 'jobs')).toContain('orders');

  const table = checkTable(verdict, { width: Infinity, colour: false });
  return { jobJson, clusterJson, fleetPage, jobPage, clusterPage, table, check: checkJson(verdict) };
}

const withoutSlots = (name: string, minutes: number) =>
  job({ name, startedAt: minutesAgo(minutes), fault: { kind: 'no_slots', since: minutesAgo(minutes) } });

test('a job with 0 of 6 tasks running for two minutes is pending, and then critical', async () => {
  const stepped = await watchSimulated([cluster({ name: 'shop', jobs: [withoutSlots('orders', 2)] })]);
  const early = await outputsWith('pending', stepped);
  const pending = {
    problem: 'tasks_not_running',
    severity: 'critical',
    since: '2026-01-05T07:58:00Z',
    summary: expect.stringContaining('0 of 6 tasks are running'),
    wait_seconds: 180,
    waited_seconds: 120,
  };
  for (const each of [early.jobJson, early.clusterJson, early.check])
    expect(each).toMatchObject({ findings: [], pending: [pending] });
  expect(early.fleetPage.html).toContain('<h1>1 pending problem</h1>');
  expect(section(early.fleetPage, 'jobs')).toContain('Pending orders Tasks not running');
  for (const page of [early.fleetPage, early.jobPage, early.clusterPage])
    expect(section(page, 'pending')).toMatch(/Tasks not running .*for 2m 0 of 6 .* Becomes critical .* another 1m\./);
  expect(early.table).toMatch(/^STATUS .*\npending +tasks_not_running +orders .* 2m of 3m +critical\n +0 of 6 tasks/);
  expect(early.table).toContain('1 job on 1 cluster: no findings, 1 pending.');

  await stepped.advance(60);
  const late = await outputsWith('critical', stepped);
  expect(stepped.value('job_healthy')).toBe(0);
  expect(late.jobJson).toMatchObject({ healthy: false, pending: [], findings: [{ problem: 'tasks_not_running' }] });
  expect(section(late.jobPage, 'pending')).toBe('');
  expect(late.table).toContain('1 job on 1 cluster: 1 critical, 0 warning, 0 info.');
});

describe('with cluster_unreachable off', () => {
  const settings = { problems: { cluster_unreachable: { enabled: false } } };

  test('a cluster that has not answered for an hour is unknown', async () => {
    const stepped = await watchSimulated([cluster({ name: 'orders' })], { settings });
    await stepped.sim.update('orders', { behaviour: 'error' });
    await stepped.advance(3600, 300);
    const { jobJson, clusterJson, fleetPage, jobPage, table } = await outputsWith('unknown', stepped);
    expect([stepped.value('job_healthy'), jobJson.healthy, clusterJson.healthy]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    expect(fleetPage.html).toContain('<h1>1 job unknown</h1>');
    expect(jobPage.text).toContain('The cluster does not answer.');
    expect(table).toBe('1 job on 1 cluster: no findings, 1 job unknown.\n');
  });

  test('a cluster that has never answered is counted, although no job of it is known', async () => {
    const { watch } = await watchSimulated([cluster({ name: 'orders', behaviour: 'error' })], { settings });
    expect((await site(watch.verdict())('/')).html).toContain('<h1>1 cluster unknown</h1>');
    expect(checkTable(watch.verdict(), { width: 80, colour: false })).toContain('no findings, 1 cluster unknown.');
  });
});

test('one lost read of the checkpoints changes no status, and five minutes of them make the job unknown', async () => {
  const stepped = await watchSimulated([cluster({ name: 'orders' })]);
  stepped.sim.override(({ path }) =>
    path.endsWith('/checkpoints') ? json({ errors: ['<b>No</b>'] }, 500) : undefined,
  );
  await stepped.advance(60, 60);
  const early = await outputsWith('healthy', stepped);
  expect([stepped.value('job_healthy'), early.jobJson.healthy, early.clusterJson.healthy]).toEqual([1, true, true]);
  expect(early.table).toBe('1 job on 1 cluster: no findings.\n');

  await stepped.advance(300, 60);
  const { jobJson, clusterJson, fleetPage, jobPage, table } = await outputsWith('unknown', stepped);
  expect([stepped.value('job_healthy'), jobJson.healthy, clusterJson.healthy]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(jobJson.read_errors).toEqual([
    { reading: 'checkpoints', since: '2026-01-05T08:01:00Z', message: expect.stringContaining('500') },
  ]);
  expect(section(fleetPage, 'jobs')).toContain('Unknown orders Cannot read its checkpoints');
  expect(jobPage.text).toMatch(/checkpoints cannot be read\. .*500.* The first attempt failed 5m ago/);
  expect(jobPage.html).not.toContain('<b>No');
  expect(table).toContain('no findings, 1 job unknown.');

  stepped.sim.override(undefined);
  await stepped.advance(60, 60);
  expect((await outputsWith('healthy', stepped)).jobJson).not.toHaveProperty('read_errors');
});

test('a healthy job stays healthy', async () => {
  const stepped = await watchSimulated([cluster({ name: 'orders' })]);
  for (let minute = 0; minute < 10; minute++) {
    const { jobJson, table, check } = await outputsWith('healthy', stepped);
    expect(jobJson).toMatchObject({ healthy: true, pending: [] });
    expect(check).toEqual({ findings: [], pending: [] });
    expect(table).toBe('1 job on 1 cluster: no findings.\n');
    await stepped.advance(60);
  }
});

test("one sweep of the demo's healthy clusters finds nothing pending or unknown", async () => {
  const { watch } = await watchSimulated(
    healthyCases(START).map((each) => cluster(each.cluster)),
    { once: true },
  );
  expect(checkTable(watch.verdict(), { width: 80, colour: false })).not.toMatch(/pending|unknown/);
});

test('the lists and the fleet page filter by status, queue, namespace and version, worst first', async () => {
  const unsafe = job({ name: 'unsafe', checkpoints: 'off' });
  const { watch } = await watchSimulated([
    cluster({ name: 'fine', queue: 'etl' }),
    cluster({ name: 'waiting', queue: 'etl', jobs: [withoutSlots('waiting', 2)] }),
    cluster({ name: 'shared', queue: 'ads', version: '1.18.1', jobs: [unsafe, withoutSlots('broken', 4)] }),
  ]);
  const seen = watch.verdict();
  const clusters = seen.clusters.map((each) => {
    const { target } = each.cluster;
    const changes = target.name === 'shared' ? { namespace: 'shop', queue: 'root.ads' } : { queue: 'etl' };
    return { ...each, cluster: { ...each.cluster, target: { ...target, ...changes } } };
  });
  const verdict = { ...seen, clusters };
  const names = async (name: string, query: string) =>
    (await list(verdict, name, query)).map((row) => row.cluster_name ?? row.job_name).join(' ');

  for (const [query, jobs, clusterNames, findings] of [
    ['', 'broken unsafe waiting fine', 'shared waiting fine', 'broken unsafe'],
    ['status=warning', 'unsafe', '', 'unsafe'],
    ['status=healthy&status=pending', 'waiting fine', 'waiting fine', ''],
    ['queue=ads', 'broken unsafe', 'shared', 'broken unsafe'],
    ['queue=root.etl', 'waiting fine', 'waiting fine', ''],
    ['namespace=shop&status=critical', 'broken', 'shared', 'broken'],
    ['version=1.20.1', 'waiting fine', 'waiting fine', ''],
  ] as const) {
    const lists = [await names('jobs', query), await names('clusters', query), await names('findings', query)];
    expect(lists, query).toEqual([jobs, clusterNames, findings]);
    const page = await site(verdict)(`/?${query}`);
    expect(
      section(page, 'jobs')
        .match(/broken|unsafe|waiting|fine/g)
        ?.join(' '),
      query,
    ).toBe(jobs);
    expect(section(page, 'pending') !== '', query).toBe(jobs.includes('waiting'));
  }
});
