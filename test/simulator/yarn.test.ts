import { expect, test } from 'vitest';
import { cluster, otherApplication } from '../../src/simulator/builders.ts';
import { html } from '../../src/simulator/reply.ts';
import { MINUTE } from '../../src/simulator/time.ts';
import { get, START, simulate, statusOf } from './support.ts';

const live = cluster({ name: 'live', queue: 'stream' });
const failing = cluster({
  name: 'failing',
  end: { at: START + MINUTE, state: 'FAILED', finalStatus: 'FAILED', exitCode: -104 },
});

test('the listing filters, and an application ends with the clock', async () => {
  const { sim, clock } = await simulate({ clusters: [live, failing, otherApplication({ name: 'spark' })] });
  const names = async (query: string) =>
    (await get(`${sim.yarnUrl}/ws/v1/cluster/apps?${query}`)).apps.app?.map((app: { name: string }) => app.name);
  expect(await names('states=running&applicationTypes=apache%20flink')).toEqual(['live', 'failing']);
  expect(await names('queue=stream')).toEqual(['live']);
  expect(await names('finishedTimeBegin=1')).toBeUndefined();
  clock.now += MINUTE;
  expect(await names('finishedTimeBegin=1')).toEqual(['failing']);
  const { app } = await get(`${sim.yarnUrl}/ws/v1/cluster/apps/${failing.id}`);
  expect(app.diagnostics).toContain('exited with  exitCode: -104');
  expect(await statusOf(`${sim.yarnUrl}/proxy/${failing.id}/overview`)).toBe(302);
  expect(await statusOf(`${sim.clusterUrl('failing')}/overview`)).toBe('ECONNRESET');
});

test('a cluster refuses, comes back, and moves with a new attempt', async () => {
  const { sim } = await simulate({ clusters: [live] });
  const first = sim.clusterUrl('live');
  const both = async () => [
    await statusOf(`${first}/config`),
    await statusOf(`${sim.yarnUrl}/proxy/${live.id}/config`),
  ];
  await sim.update('live', { behaviour: 'refuses' });
  expect(await both()).toEqual(['ECONNREFUSED', 500]);
  await sim.update('live', { behaviour: 'answers' });
  expect(await both()).toEqual([200, 200]);
  await sim.update('live', { attempt: 2 });
  expect(await both()).toEqual(['ECONNREFUSED', 200]);
  const { app } = await get(`${sim.yarnUrl}/ws/v1/cluster/apps/${live.id}`);
  expect(await statusOf(`http://${app.amRPCAddress}/config`)).toBe(200);
  expect(await statusOf(sim.refusingUrl)).toBe('ECONNREFUSED');
});

test('the standby redirects until it takes over', async () => {
  const { sim } = await simulate({ clusters: [live], yarn: { standby: 'redirect' } });
  const statuses = () => Promise.all(sim.yarnUrls.map((url) => statusOf(`${url}/ws/v1/cluster/apps`)));
  expect(await statuses()).toEqual([200, 307]);
  sim.failover();
  await sim.setYarn('refuses', 0);
  expect(await statuses()).toEqual(['ECONNREFUSED', 200]);
});

test('the proxy warns until it gets the cookie', async () => {
  const { sim } = await simulate({ clusters: [live], yarn: { warningPage: true } });
  const url = `${sim.yarnUrl}/proxy/${live.id}/overview`;
  expect(await (await fetch(url)).text()).toContain('WARNING');
  expect(await (await fetch(url, { headers: { cookie: `checked_${live.id}=true` } })).text()).toContain('slots-total');
});

test('requests are logged and replies can be overridden', async () => {
  const { sim } = await simulate({ clusters: [live], logRequests: true });
  sim.override(({ path }) => (path === '/config' ? html('no', 418) : undefined));
  expect(await statusOf(`${sim.yarnUrl}/proxy/${live.id}/config`)).toBe(418);
  expect(await statusOf(`${sim.clusterUrl('live')}/overview`)).toBe(200);
  expect(sim.requests.map(({ via, path }) => `${via} ${path}`)).toEqual(['proxy /config', 'direct /overview']);
});
