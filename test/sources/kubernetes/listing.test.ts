import { describe, expect, it } from 'vitest';
import { flinkDeployment, restService } from '../../lab/kubernetes-objects.ts';
import { createAuthority } from '../../support/certificates.ts';
import { standIn } from '../../support/stand-in.ts';
import { alarmsWithin, clusterIds, kubernetesScene, TOKEN } from './support.ts';

describe('listing Kubernetes', () => {
  it('finds clusters by their REST Services alone, and sends the token only to the API server', async () => {
    const { scene, service, watch, sim, api } = await kubernetesScene();
    scene.services = [
      service('orders', { labels: { owner: 'shop' } }),
      service('take-a-rest', { namespace: 'batch' }),
      service('take-a-rest', { namespace: 'other', metadata: { name: 'take-a-rest' } }),
      service('leaving', { metadata: { deletionTimestamp: '2026-01-05T07:59:00Z' } }),
    ];
    await watch.sweep();
    expect(clusterIds(watch).sort()).toEqual(['batch/take-a-rest', 'streaming/orders']);
    expect(watch.value('job_info', { flink_cluster: 'streaming/orders', owner: 'shop' })).toBe(1);
    expect(watch.value('job_info', { flink_cluster: 'batch/take-a-rest', owner: 'batch' })).toBe(1);
    expect(new Set(api.seen.map(({ headers }) => headers.authorization))).toEqual(new Set([`Bearer ${TOKEN}`]));
    expect(new Set(sim.requests.map(({ headers }) => headers.authorization))).toEqual(new Set([undefined]));
  });

  it("finds a JobManager that speaks https, and shows it neither the token nor the client's certificate", async () => {
    const authority = createAuthority();
    const tls = { ...authority.issue('jobmanager'), ca: authority.ca, requestCert: true, rejectUnauthorized: false };
    const jobManager = await standIn(() => ({ body: { jobs: [] } }), tls);
    const { scene, watch } = await kubernetesScene({
      tls_config: { ca: authority.ca, ...authority.issue('exporter') },
    });
    scene.services = [
      restService('orders', Number(new URL(jobManager.url).port), { spec: { clusterIP: '127.0.0.1' } }),
    ];
    await watch.sweep();
    expect(watch.value('cluster_up')).toBe(1);
    expect(jobManager.seen.filter(({ client, headers }) => client ?? headers.authorization)).toEqual([]);
  });

  it('reports the job of a native cluster that disappears', async () => {
    const { scene, service, watch } = await kubernetesScene();
    scene.services = [service('orders')];
    await watch.sweep();
    scene.services = [];
    expect(await alarmsWithin(watch, 7)).toEqual(['job_vanished']);
  });

  it('quietly forgets a namespace that is no longer configured', async () => {
    const { scene, service, watch, restarted } = await kubernetesScene();
    scene.services = [service('orders'), service('other', { namespace: 'batch' })];
    await watch.sweep();
    const narrower = restarted(watch, { namespaces: ['batch', 'batch'] });
    expect(await alarmsWithin(narrower, 7)).toEqual([]);
    expect(clusterIds(narrower)).toEqual(['batch/other']);
  });

  it('starts a list again when its continue token has expired', async () => {
    const { scene, service, watch } = await kubernetesScene();
    Object.assign(scene, { pageSize: 1, services: ['gone', 'b', 'c'].map((name) => service(name)) });
    scene.override = ({ searchParams }) => {
      if (searchParams.get('continue') !== '2') return undefined;
      Object.assign(scene, { override: undefined, services: scene.services.slice(1) });
      return { status: 410, body: { kind: 'Status', reason: 'Expired' } };
    };
    await watch.sweep();
    expect(clusterIds(watch)).toEqual(['streaming/b', 'streaming/c']);
  });

  const forbidden = { status: 403, body: { message: 'flinkdeployments.flink.apache.org is forbidden' } };
  it.each([
    ['tokens that always expire', /continue=/, { status: 410 }, /kept expiring/],
    ['a later page that fails', /continue=/, { status: 500 }, /HTTP 500/],
    ['a token that repeats', /services/, { body: { kind: 'List', metadata: { continue: 'x' }, items: [] } }, /not end/],
    ['something that is no list', /services/, { body: { items: [] } }, /not Kubernetes' list of services/],
    ['a server without Services', /services/, { status: 404 }, /HTTP 404/],
    ['a missing permission', /flinkdeployments/, forbidden, /flinkdeployments.* is forbidden/],
  ])('keeps the fleet and blames the source for %s', async (_, where, reply, message) => {
    const { scene, service, watch } = await kubernetesScene();
    Object.assign(scene, { pageSize: 1, services: [service('a'), service('b')], deployments: [] });
    await watch.sweep();
    scene.override = ({ href }) => (where.test(href) ? reply : undefined);
    expect(await alarmsWithin(watch, 2)).toEqual(['source_unreachable']);
    expect(watch.findings('source_unreachable')[0]?.summary).toMatch(message);
    expect(watch.value('source_clusters')).toBe(2);
  });

  it('needs no permission for FlinkDeployments where they do not exist', async () => {
    const { scene, service, watch } = await kubernetesScene();
    scene.services = [service('orders')];
    scene.override = ({ pathname }) => (pathname.endsWith('flinkdeployments') ? forbidden : undefined);
    await watch.sweep();
    expect(watch.value('cluster_up')).toBe(1);
  });

  it('ends no cluster on the word of a list with a row that cannot be read', async () => {
    const { scene, service, watch } = await kubernetesScene();
    Object.assign(scene, { services: [service('a'), service('b')], deployments: [flinkDeployment('a')] });
    await watch.sweep();
    scene.deployments = [flinkDeployment('?'), flinkDeployment('b')];
    await watch.advance(30);
    expect(watch.value('cluster_up', { flink_cluster: 'streaming/a' })).toBe(1);
  });

  it('refuses a pattern in place of a namespace', async () => {
    await expect(kubernetesScene({ namespaces: 'team-*' })).rejects.toThrow('"team-*" is not the name of a namespace');
  });
});
