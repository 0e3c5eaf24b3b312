import { describe, expect, test } from 'vitest';
import { cluster, otherApplication } from '../../../src/simulator/builders.ts';
import { html, json } from '../../../src/simulator/reply.ts';
import { select } from '../../support/exposition.ts';
import { standIn } from '../../support/stand-in.ts';
import { START, SteppedWatch, watchSimulated } from '../../support/stepped-watch.ts';

const orders = cluster({ name: 'orders' });
const jobsOf = (watch: SteppedWatch) =>
  select(watch.series(), 'job_healthy').map(({ labels, value }) => `${labels.job_name}=${value}`);
const identitiesOf = (watch: SteppedWatch) => select(watch.series(), 'job_info');

describe('failover', () => {
  test.each(['redirect', 'plain_text'] as const)('a standby that answers by %s loses no job', async (standby) => {
    const watch = await watchSimulated([{ ...orders, firewall: 'refuses' }], { yarn: { standby, version: '2.7.3' } });
    watch.sim.failover();
    await watch.advance(15);
    expect([watch.value('source_up'), jobsOf(watch)]).toEqual([1, ['orders=1']]);
    // Hadoop 2.7's redirect loses the query, and following it would list every application.
    expect(watch.sim.requests.filter(({ path }) => path.endsWith('/apps'))).toEqual([]);
  });

  test('while none is active the jobs stay, and one finding says so', async () => {
    const watch = await watchSimulated([orders], { yarn: { standby: 'redirect' } });
    const before = identitiesOf(watch);
    watch.sim.override(({ via }) => (via === 'yarn' ? html('Can not find any active RM.', 307) : undefined));
    await watch.advance(600, 150);
    expect(watch.findings()).toMatchObject([
      { problem: 'source_unreachable', summary: expect.stringContaining('no ResourceManager is active') },
    ]);
    expect(identitiesOf(watch)).toEqual(before);
  });

  test("another server's 404 does not make an application vanish", async () => {
    const watch = await watchSimulated([orders], { yarn: { standby: 'redirect' } });
    watch.sim.override(({ via, origin, path }) => {
      if (via !== 'yarn') return undefined;
      if (origin !== watch.sim.yarnUrl) return html('Not found', 404);
      return path.includes('/apps?') ? json({ apps: {} }) : html('Busy', 503);
    });
    await watch.advance(900, 300);
    expect(jobsOf(watch)).toEqual(['orders=1']);
    expect(watch.watch.verdict().clusters[0]?.cluster.target.phase).toBe('running');
  });
});

describe('listing', () => {
  test('the server does the filtering, and a server that does not is filtered here', async () => {
    const spark = otherApplication({ name: 'spark' });
    const watch = await watchSimulated([orders, spark]);
    const queries = watch.sim.requests
      .filter(({ path }) => path.includes('/apps?'))
      .map(({ path }) => new URLSearchParams(path.split('?')[1]));
    expect(queries.map((query) => [query.get('states')?.includes('RUNNING'), query.has('finishedTimeBegin')])).toEqual([
      [true, false],
      [false, true],
    ]);
    for (const query of queries) expect(query.get('applicationTypes')).toContain('Apache Flink');

    const row = { id: spark.id, state: 'RUNNING', applicationType: 'SPARK' };
    watch.sim.override(({ path }) => (path.includes('/apps?') ? json({ apps: { app: [row] } }) : undefined));
    await watch.advance(15);
    expect(select(watch.series(), 'cluster_info').map(({ labels }) => labels.flink_cluster)).toEqual([orders.id]);
  });

  test.each([
    ['2.7.3', 'capacity'],
    ['2.7.3', 'fair'],
    ['3.3.6', 'fair'],
    ['3.4.1', 'capacity'],
  ] as const)('Hadoop %s with the %s scheduler is filtered by queue', async (version, scheduler) => {
    const clusters = [orders, cluster({ name: 'clicks', queue: 'stream' })];
    const watch = await watchSimulated(clusters, { yarn: { version, scheduler }, source: { queues: 'root.stream' } });
    expect(jobsOf(watch)).toEqual(['clicks=1']);
    expect(watch.value('yarn_queue_used_ratio', { queue: 'root.stream' })).toBeGreaterThan(0);
  });

  test('a queue that YARN does not have is pointed out once, with the likely one', async () => {
    const warnings: string[][] = [];
    const watch = await watchSimulated([cluster({ name: 'clicks', queue: 'stream' })], {
      source: { queues: ['root.straem', 'stream', 'root.default'] },
      onWarning: (...warning) => warnings.push(warning),
    });
    await watch.advance(60);
    expect(warnings).toEqual([['prod', expect.stringMatching(/no queue "root.straem".*mean "root.stream"/)]]);
  });
});

describe('reaching a JobManager', () => {
  test('a new attempt on a new port is found again, with the same series', async () => {
    const watch = await watchSimulated([orders], { source: { reach: 'direct' } });
    const [before, oldUrl] = [identitiesOf(watch), watch.sim.clusterUrl('orders')];
    await watch.sim.update('orders', { attempt: 2 });
    await watch.advance(15);
    expect(watch.sim.clusterUrl('orders')).not.toBe(oldUrl);
    expect([watch.value('cluster_up'), watch.alarms(), identitiesOf(watch)]).toEqual([1, [], before]);
  });

  test('behind a firewall the proxy is used, its warning page is confirmed, and other HTML is not_flink', async () => {
    const watch = await watchSimulated([{ ...orders, firewall: 'refuses' }], { yarn: { warningPage: true } });
    expect(jobsOf(watch)).toEqual(['orders=1']);
    await watch.sim.update('orders', { behaviour: 'html' });
    await watch.advance(300, 100);
    expect(watch.findings()).toMatchObject([{ problem: 'cluster_unreachable', cause: 'not_flink' }]);
  });

  test('of two standalone JobManagers the leader dies, and the other answers 503, then 200', async () => {
    const { sim, clock } = await watchSimulated([orders, { ...orders, id: 'application_1_0002' }]);
    const [leader, other] = [sim.clusterUrl(orders.id), sim.clusterUrl('application_1_0002')];
    const watch = new SteppedWatch({ flink: { name: 'pair', urls: [leader, other] } }, clock);
    await watch.sweep();
    const before = identitiesOf(watch);
    await sim.update(orders.id, { behaviour: 'refuses' });
    for (const [behaviour, up] of [
      ['unavailable', 0],
      ['answers', 1],
    ] as const) {
      await sim.update('application_1_0002', { behaviour });
      await watch.advance(30);
      expect([watch.value('cluster_up'), watch.alarms(), identitiesOf(watch)]).toEqual([up, [], before]);
    }
    expect(before).toHaveLength(1);
  });
});

describe('logins', () => {
  const basic_auth = { username: 'me', password: 'hunter2' };

  test('each ResourceManager has its own, and an application gets none', async () => {
    const watch = await watchSimulated([orders], {
      yarn: { standby: 'redirect' },
      source: { basic_auth, hadoop_user: 'me' },
    });
    const { sim } = watch;
    const cookieOf = (origin: string) => `session=${new URL(origin).port}`;
    sim.override(({ origin }, usual) => {
      const reply = usual();
      return typeof reply !== 'object'
        ? reply
        : { ...reply, headers: { ...reply.headers, 'set-cookie': cookieOf(origin) } };
    });
    sim.failover();
    await watch.advance(30, 15);
    const direct = sim.requests.filter(({ via }) => via === 'direct');
    expect(direct.length).toBeGreaterThan(0);
    expect(JSON.stringify(direct.map(({ path, headers }) => [path, headers]))).not.toMatch(
      /authorization|cookie|user\.name/,
    );
    const withCookie = sim.requests.filter(({ headers }) => headers.cookie);
    expect(withCookie.length).toBeGreaterThan(0);
    for (const { origin, headers } of withCookie) expect(headers.cookie).toBe(cookieOf(origin));
  });

  test('a 401 with an HTML body is auth, never a dead job', async () => {
    const watch = await watchSimulated([orders], { source: { basic_auth, reach: 'proxy' } });
    watch.sim.override(() => html('<title>Error 401</title>', 401));
    await watch.advance(900, 180);
    expect(watch.findings()).toMatchObject([{ problem: 'source_unreachable', cause: 'auth' }]);
    watch.sim.override(undefined);
    await watch.advance(15);
    expect([watch.alarms(), jobsOf(watch)]).toEqual([[], ['orders=1']]);
  });

  test('a gateway with paths of its own gets every request, and one login for each topology', async () => {
    const { sim } = await watchSimulated([orders]);
    const gateway = await standIn(async ({ url, headers }) => {
      if (!headers.authorization) return { status: 401 };
      const [, topology, path = ''] = /^\/gateway\/(\w+)(.*)/.exec(url) ?? [];
      const reply = await fetch(sim.yarnUrl + path.replace('/resourcemanager', '/ws').replace('/yarn/', '/'));
      const login = headers.cookie?.includes(`JSESSIONID=${topology}`)
        ? {}
        : { 'set-cookie': `JSESSIONID=${topology}; Path=/gateway/${topology}` };
      return { status: reply.status, headers: login, body: await reply.text() };
    });
    sim.requests.length = 0;
    const api_url = `${gateway.url}/gateway/api/resourcemanager/v1/cluster`;
    const reach = `${gateway.url}/gateway/ui/yarn/proxy/{application_id}/`;
    const watch = new SteppedWatch({ yarn: { api_url, reach, basic_auth } }, { ms: START });
    await watch.sweep();
    expect(jobsOf(watch)).toEqual(['orders=1']);
    expect(sim.requests).toHaveLength(gateway.seen.length);
    expect(gateway.seen.filter(({ headers }) => !headers.cookie?.includes('JSESSIONID'))).toHaveLength(2);
  });
});
