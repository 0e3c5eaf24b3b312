import { describe, expect, it } from 'vitest';
import { job } from '../../../src/simulator/builders.ts';
import { flinkDeployment } from '../../lab/kubernetes-objects.ts';
import { START } from '../../support/stepped-watch.ts';
import { alarmsWithin, clusterIds, kubernetesScene } from './support.ts';

const DAY_MS = 86_400_000;
const MISSING = { jobManagerDeploymentStatus: 'MISSING' };
const SUSPEND = { job: { state: 'suspended' } };
const OUT_OF_MEMORY = JSON.stringify({
  type: 'org.apache.flink.runtime.JobException',
  message: 'Recovery is suppressed by NoRestartBackoffTimeStrategy',
  throwableList: [{ type: 'java.lang.OutOfMemoryError', message: 'Java heap space' }],
});

const reconciled = (reconciliationTimestamp: number) => ({ reconciliationStatus: { reconciliationTimestamp } });
const jobIs = (state: string, at: number) => ({ jobStatus: { state, updateTime: String(at) } });

/** A healthy FlinkDeployment that has been seen. `report` changes what the operator says of it. */
async function running() {
  const world = await kubernetesScene();
  const report = (status: object, spec?: object, metadata?: object): void => {
    world.scene.deployments = [flinkDeployment('orders', { labels: { owner: 'shop' }, status, spec, metadata })];
  };
  world.scene.services = [world.service('orders')];
  report({});
  await world.watch.sweep();
  expect(world.watch.value('job_info', { owner: 'shop' })).toBe(1);
  return { ...world, report };
}

describe('a FlinkDeployment that should run', () => {
  it('is a finding without a JobManager', async () => {
    const { scene, report, watch } = await running();
    scene.services = [];
    report(MISSING);
    expect(await alarmsWithin(watch, 4)).toEqual(['cluster_unreachable']);
    expect(watch.findings('cluster_unreachable')).toMatchObject([{ cause: 'no_jobmanager', owner: 'shop' }]);
  });

  it('is healthy if its JobManager answers, whatever a stopped operator last said', async () => {
    const { report, watch } = await running();
    report({ jobManagerDeploymentStatus: 'ERROR' });
    expect(await alarmsWithin(watch, 4)).toEqual([]);
  });

  it('gets time to start, and is a finding if the operator never takes it up', async () => {
    const { scene, watch } = await kubernetesScene();
    const metadata = { creationTimestamp: new Date(START).toISOString() };
    scene.deployments = [{ ...flinkDeployment('orders', { metadata }), status: undefined }];
    expect(await alarmsWithin(watch, 9)).toEqual([]);
    expect(await alarmsWithin(watch, 3)).toEqual(['cluster_unreachable']);
  });

  it('is a finding if the operator refuses it', async () => {
    const { scene, watch } = await kubernetesScene();
    const status = { ...MISSING, lifecycleState: 'FAILED', jobStatus: {}, error: 'Bad setting password=hunter2' };
    scene.deployments = [flinkDeployment('orders', { status })];
    await watch.sweep();
    expect(watch.findings('application_failed')[0]?.summary).toContain('Bad setting');
    expect(JSON.stringify(watch.watch.verdict().clusters.map(({ cluster }) => cluster))).not.toContain('hunter2');
  });

  it('is a finding if the operator does not resume it', async () => {
    const { scene, report, watch } = await running();
    scene.services = [];
    report({ ...MISSING, lifecycleState: 'SUSPENDED', observedGeneration: 2 }, {}, { generation: 3 });
    expect(await alarmsWithin(watch, 9)).toEqual([]);
    expect(await alarmsWithin(watch, 4)).toEqual(['cluster_unreachable']);
  });
});

describe('a clean end', () => {
  it.each([
    ['suspended', { ...MISSING, lifecycleState: 'SUSPENDED' }, SUSPEND, {}],
    ['suspended under an operator without lifecycles', { ...MISSING, lifecycleState: undefined }, SUSPEND, {}],
    ["cancelled in Flink's own pages", { lifecycleState: 'SUSPENDED', ...jobIs('CANCELED', START) }, {}, {}],
    ['being deleted', {}, {}, { deletionTimestamp: '2026-01-05T08:00:00Z' }],
  ])('pages nobody when it is %s', async (_, status, spec, metadata) => {
    const { sim, report, watch } = await running();
    await sim.remove('orders');
    report(status, spec, metadata);
    expect(await alarmsWithin(watch, 7)).toEqual([]);
    expect(watch.value('job_state', { state: 'canceled' })).toBe(1);
  });

  it('has not come while the operator has yet to suspend it', async () => {
    const { report, watch } = await running();
    report({}, SUSPEND);
    await watch.advance(30);
    expect(watch.value('job_healthy')).toBe(1);
  });

  it('keeps the savepoint of a suspension, and does not mind the idle JobManager', async () => {
    const { sim, report, watch } = await running();
    const at = START + 10_000;
    await sim.update('orders', { jobs: [job({ name: 'orders', end: { state: 'FINISHED', at, savepoint: true } })] });
    report({ lifecycleState: 'SUSPENDED', ...jobIs('FINISHED', START - DAY_MS), ...reconciled(at) }, SUSPEND);
    expect(await alarmsWithin(watch, 12)).toEqual([]);
    const points = watch.watch.verdict().clusters[0]?.cluster.jobs[0]?.restore.points;
    expect(points?.map(({ kind }) => kind)).toContain('savepoint');
  });

  it('is a deletion while the exporter was down, with the Service left for a moment', async () => {
    const { scene, sim, watch, restarted } = await running();
    await sim.remove('orders');
    scene.deployments = [];
    const second = restarted(watch);
    expect(await alarmsWithin(second, 4)).toEqual([]);
    const third = restarted(second);
    await third.sweep();
    scene.services = [];
    expect(await alarmsWithin(third, 7)).toEqual([]);
    expect(third.value('job_state', { state: 'canceled' })).toBe(1);
  });

  it.each([
    ['was orphaned', 'first', 7],
    ['is a new one of the same name', 'second', 1],
  ])('does not hide a cluster whose Service %s', async (_, uid, minutes) => {
    const { scene, service, watch } = await running();
    Object.assign(scene, { deployments: [], services: [service('orders', { metadata: { uid } })] });
    expect(await alarmsWithin(watch, minutes)).toEqual([]);
    expect(watch.value('job_healthy')).toBe(1);
  });

  it('is no news if it came long ago', async () => {
    const { scene, watch } = await kubernetesScene();
    const suspended = { ...MISSING, lifecycleState: 'SUSPENDED', ...reconciled(START - DAY_MS) };
    scene.deployments = [
      flinkDeployment('paused', { spec: SUSPEND, status: suspended }),
      flinkDeployment('done', { status: { ...MISSING, ...jobIs('FINISHED', START - DAY_MS) } }),
    ];
    await watch.sweep();
    expect([watch.value('source_up'), clusterIds(watch)]).toEqual([1, []]);
  });
});

describe('an upgrade', () => {
  it('pages nobody, also when it is slow or one of many', async () => {
    const { scene, sim, service, clock, report, watch } = await running();
    for (const minutes of [5, 1, 1, 1]) {
      scene.services = [];
      await sim.update('orders', { behaviour: 'refuses' });
      report({ ...MISSING, lifecycleState: 'UPGRADING', ...jobIs('FINISHED', clock.ms), ...reconciled(clock.ms) });
      expect(await alarmsWithin(watch, 1)).toEqual([]);
      scene.services = [service('orders')];
      report({ lifecycleState: 'DEPLOYED', jobManagerDeploymentStatus: 'DEPLOYING', ...reconciled(clock.ms) });
      expect(await alarmsWithin(watch, minutes)).toEqual([]);
      await sim.update('orders', { behaviour: 'answers', jobs: [job({ name: 'orders', startedAt: clock.ms })] });
      report({});
      expect(await alarmsWithin(watch, 1)).toEqual([]);
      expect(watch.value('job_healthy')).toBe(1);
    }
  });

  it('is a finding when it never ends, though the operator keeps trying and the exporter restarts', async () => {
    const { scene, clock, report, watch, restarted } = await running();
    scene.services = [];
    scene.override = () => void report({ ...MISSING, lifecycleState: 'UPGRADING', ...reconciled(clock.ms) });
    expect(await alarmsWithin(watch, 7)).toEqual([]);
    expect(await alarmsWithin(restarted(watch), 6)).toEqual(['cluster_unreachable']);
  });

  it('gets no extra time once its JobManager is known to be broken', async () => {
    const { sim, report, watch } = await running();
    await sim.remove('orders');
    report({
      lifecycleState: 'DEPLOYED',
      jobManagerDeploymentStatus: 'ERROR',
      error: 'ImagePullBackOff',
      ...reconciled(START),
    });
    expect(await alarmsWithin(watch, 4)).toEqual(['cluster_unreachable']);
    expect(watch.findings('cluster_unreachable')[0]?.summary).toContain('ImagePullBackOff');
  });
});

describe("a job's end that only the operator saw", () => {
  it.each([
    ['FAILED', { problem: 'job_failed', severity: 'critical', cause: 'heap_oom' }],
    ['FINISHED', { problem: 'job_finished', severity: 'warning', cause: 'unseen' }],
  ])('is reported when it is %s', async (state, finding) => {
    const { scene, report, watch } = await running();
    scene.services = [];
    report({ ...MISSING, ...jobIs(state, START + 1000), error: OUT_OF_MEMORY });
    expect(await alarmsWithin(watch, 7)).toEqual([finding.problem]);
    expect(watch.findings(finding.problem)).toMatchObject([finding]);
  });

  it('is reported however old the failure is, until the FlinkDeployment is deleted', async () => {
    const { scene, watch } = await kubernetesScene();
    const status = {
      ...MISSING,
      lifecycleState: 'FAILED',
      ...jobIs('FAILED', START - 9 * DAY_MS),
      error: OUT_OF_MEMORY,
    };
    scene.deployments = [flinkDeployment('orders', { status })];
    await watch.sweep();
    expect(watch.findings()).toMatchObject([{ problem: 'application_failed', cause: 'heap_oom' }]);
    scene.deployments = [];
    expect(await alarmsWithin(watch, 1)).toEqual([]);
  });

  it('pages nobody for a batch job whose JobManager stays up', async () => {
    const { scene, sim, service, watch } = await kubernetesScene();
    const end = { state: 'FINISHED', at: START - 1000 } as const;
    await sim.update('orders', { jobs: [job({ name: 'orders', type: 'BATCH', checkpoints: 'off', end })] });
    scene.services = [service('orders')];
    scene.deployments = [flinkDeployment('orders', { status: jobIs('FINISHED', end.at) })];
    expect(await alarmsWithin(watch, 12)).toEqual([]);
    expect(watch.value('job_state', { state: 'finished' })).toBe(1);
  });
});
