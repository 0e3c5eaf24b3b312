import { describe, expect, onTestFinished, test } from 'vitest';
import { sourcesOf } from '../../src/config/schema.ts';
import { NO_TELEMETRY } from '../../src/model/telemetry.ts';
import { parseConfig } from '../../src/runtime/config.ts';
import { cluster } from '../../src/simulator/builders.ts';
import { type Answer, json } from '../../src/simulator/reply.ts';
import { startSimulator } from '../../src/simulator/simulator.ts';
import type { ClusterSpec } from '../../src/simulator/specs.ts';
import { DAY, MINUTE, SECOND } from '../../src/simulator/time.ts';
import { steadyOffset } from '../../src/sources/clock-offset.ts';
import { createSource } from '../../src/sources/create-source.ts';
import { flinkDeployment } from '../lab/kubernetes-objects.ts';
import { START, SteppedWatch, type TestClock } from '../support/stepped-watch.ts';
import { kubernetesScene } from './kubernetes/support.ts';

/** The exporter's clock, which runs `aheadMs` before the source's. */
function skewed(source: TestClock, aheadMs: number) {
  return {
    aheadMs,
    get ms() {
      return source.ms + this.aheadMs;
    },
    set ms(ms: number) {
      source.ms = ms - this.aheadMs;
    },
  };
}

async function yarnWith(clusters: ClusterSpec[], aheadMs: number) {
  const yarnClock = { ms: START };
  const sim = await startSimulator({ clusters, now: () => yarnClock.ms, logRequests: true });
  onTestFinished(() => sim.close());
  return { sim, yarnClock, clock: skewed(yarnClock, aheadMs), settings: { yarn: { name: 'prod', urls: sim.yarnUrl } } };
}

/** A source by itself, with no fleet around it. */
function sourceFor(settings: object, clock: TestClock) {
  const config = parseConfig(settings);
  const [sourceConfig] = sourcesOf(config);
  if (!sourceConfig) throw new Error('no source');
  const options = { config, clock: () => clock.ms / 1000, telemetry: NO_TELEMETRY, onWarning() {} };
  const source = createSource(sourceConfig, options);
  onTestFinished(() => source.http.close());
  return (more: object = {}) => source.list({ endedSince: clock.ms / 1000 - 300, live: [], ...more });
}

const failedAt = (at: number) =>
  cluster({
    name: 'broken',
    startedAt: at - 5 * SECOND,
    jobs: [],
    end: { at, state: 'FAILED', finalStatus: 'FAILED' },
  });
const pendingSince = (startedAt: number) => cluster({ name: 'waiting', startedAt, pending: { diagnostics: '' } });

const SKEWS = [
  ['12 minutes ahead', 12 * MINUTE],
  ['12 minutes behind', -12 * MINUTE],
  ['4 days ahead', 4 * DAY],
  ['4 days behind', -4 * DAY],
] as const;

describe.each(SKEWS)("with the exporter's clock %s", (_, aheadMs) => {
  test.each([
    ['a live application', [cluster({ name: 'orders' })]],
    ['the Date header', []],
  ])('the first listing reports a failed application, by %s', async (_, live) => {
    const { sim, clock, settings } = await yarnWith([...live, failedAt(START - MINUTE)], aheadMs);
    const watch = new SteppedWatch(settings, clock);
    await watch.sweep();
    expect(watch.findings('application_failed')).toMatchObject([{ since: clock.ms / 1000 - 60 }]);
    expect(sim.requests.filter(({ path }) => path.includes('/apps'))).toHaveLength(2);
  });

  describe.each([
    ['from the start', aheadMs],
    ['from the second listing', 0],
  ])('%s', (_, firstAheadMs) => {
    test('an application that fails between two listings is reported', async () => {
      const { sim, yarnClock, clock, settings } = await yarnWith([], firstAheadMs);
      const watch = new SteppedWatch(settings, clock);
      await watch.sweep();
      clock.aheadMs = aheadMs;
      await sim.add(failedAt(yarnClock.ms + 10 * SECOND));
      await watch.advance(30, 15);
      expect(watch.findings('application_failed')).toMatchObject([{ since: clock.ms / 1000 - 20 }]);
    });

    test('a pending application has its true age', async () => {
      const { clock, settings } = await yarnWith([pendingSince(START - 15 * MINUTE)], firstAheadMs);
      const watch = new SteppedWatch(settings, clock);
      await watch.sweep();
      clock.aheadMs = aheadMs;
      await watch.advance(60, 60);
      expect(watch.watch.verdict().clusters[0]?.cluster.target.startedAt).toBe(clock.ms / 1000 - 16 * 60);
      expect(watch.findings('application_pending')[0]?.summary).toContain('waiting to start for 16');
    });

    test('a rollout on Kubernetes gets its eight minutes', async () => {
      const { scene, clock: apiClock, settings } = await kubernetesScene();
      const metadata = { creationTimestamp: new Date(START - 2 * MINUTE).toISOString() };
      scene.deployments = [{ ...flinkDeployment('orders', { metadata }), status: undefined }];
      const clock = skewed(apiClock, firstAheadMs);
      const watch = new SteppedWatch(settings, clock);
      const phaseAfter = async (seconds: number) => {
        await watch.advance(seconds, seconds);
        return watch.watch.verdict().clusters[0]?.cluster.target.phase;
      };
      expect(await phaseAfter(30)).toBe('pending');
      clock.aheadMs = aheadMs;
      expect([await phaseAfter(30), await phaseAfter(290), await phaseAfter(20)]).toEqual([
        'pending',
        'pending',
        'running',
      ]);
    });
  });

  test("a rollout's start is left alone when the request says which offset it goes with", async () => {
    const { scene, clock: apiClock, settings } = await kubernetesScene();
    const metadata = { creationTimestamp: new Date(START).toISOString() };
    scene.deployments = [{ ...flinkDeployment('orders', { metadata }), status: undefined }];
    const clock = skewed(apiClock, 0);
    const list = sourceFor(settings, clock);
    const first = await list();
    // Only the API server's clock steps.
    apiClock.ms -= aheadMs;
    clock.aheadMs = aheadMs;
    const second = await list({ known: first.targets, clockOffset: first.clockOffset });
    expect(second).toMatchObject({
      clockOffset: -aheadMs / 1000,
      targets: [{ phase: 'pending', operator: { rolloutSince: START / 1000 } }],
    });
  });
});

describe("YARN's clock", () => {
  const withDate = (reply: unknown, date: string): Answer => ({ ...(reply as Answer), headers: { date } });

  test('leaves targets as they are while it drifts by under 30 s', async () => {
    const { yarnClock, clock, settings } = await yarnWith([cluster({ name: 'orders' })], 12 * MINUTE);
    const list = sourceFor(settings, clock);
    const first = await list();
    yarnClock.ms += 15 * SECOND;
    clock.aheadMs += 25 * SECOND;
    const second = await list({ clockOffset: first.clockOffset });
    expect([first.clockOffset, second.clockOffset]).toEqual([-720, -720]);
    expect(second.targets[0]).toBe(first.targets[0]);
  });

  test("is read from a live application, whatever a gateway's Date header says", async () => {
    const { sim, clock, settings } = await yarnWith([cluster({ name: 'orders' })], 0);
    sim.override((_, usual) => withDate(usual(), new Date(START + DAY).toUTCString()));
    expect((await sourceFor(settings, clock)()).clockOffset).toBe(0);
  });

  test('is not set back by a listing from the reply cache', async () => {
    const { sim, clock, settings } = await yarnWith([], 0);
    const row = { id: 'application_1_1', state: 'RUNNING', startedTime: START - MINUTE, finishedTime: 0 };
    sim.override(() => json({ apps: { app: [{ ...row, elapsedTime: 25 * SECOND }] } }));
    expect((await sourceFor(settings, clock)()).clockOffset).toBe(0);
  });

  test('stays as last known when neither the rows nor the header tell it', async () => {
    const { sim, clock, settings } = await yarnWith([], 0);
    const hiddenByAcl = { id: 'application_1_1', state: 'RUNNING', startedTime: 0, finishedTime: 0, elapsedTime: 0 };
    sim.override(() => withDate(json({ apps: { app: [hiddenByAcl] } }), 'soon'));
    expect((await sourceFor(settings, clock)({ clockOffset: -3600 })).clockOffset).toBeUndefined();
    expect(sim.requests.at(-1)?.path).toContain(`finishedTimeBegin=${START - 65 * MINUTE}&`);
  });
});

test.each([
  [29, undefined, 0],
  [-31.4, undefined, -31],
  [29, 31, 31],
  [700, 720, 720],
  [689, 720, 689],
  [5, 720, 0],
  [undefined, 720, 720],
])('a measured offset of %s after %s counts as %s', (measured, last, expected) => {
  expect(steadyOffset(measured, last)).toBe(expected);
});
