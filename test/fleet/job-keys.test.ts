import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findSuccession, type Run } from '../../src/fleet/succession.ts';
import { cluster } from '../../src/simulator/builders.ts';
import { DAY, HOUR, MINUTE } from '../../src/simulator/time.ts';
import { type ServerWithStore, serverWithStore } from '../store/support.ts';
import { START } from '../support/stepped-watch.ts';

const orders = cluster({ name: 'orders', owner: 'shop', startedAt: START - DAY });
const liveKeys = ({ watch }: ServerWithStore) =>
  watch.watch.verdict().clusters.flatMap(({ jobs }) => jobs.flatMap(({ job }) => (job.end ? [] : job.key)));
const kill = (server: ServerWithStore, id: string) =>
  server.sim.update(id, { end: { state: 'KILLED', finalStatus: 'KILLED', at: server.clock.ms } });

async function deploy(server: ServerWithStore) {
  const spec = cluster({ name: 'orders', owner: 'shop', startedAt: server.clock.ms + 1000 });
  await server.sim.add(spec);
  await server.watch.advance(120);
  return spec;
}

describe("a job's key", () => {
  test('outlives a redeployment days later, a crash of the exporter and a new owner', async () => {
    const server = await serverWithStore([orders]);
    const keys = liveKeys(server);
    await kill(server, orders.id);
    await server.watch.advance((2 * DAY) / 1000, (12 * HOUR) / 1000);
    expect(server.watch.watch.verdict().clusters).toEqual([]);
    await deploy(server);
    expect(liveKeys(server)).toEqual(keys);
    await server.restart(15, { jobs: [{ match: {}, owner: 'billing' }] });
    expect(liveKeys(server)).toEqual(keys);
  });

  test('is taken over by a run that starts beside it, along with what that run has read', async () => {
    const server = await serverWithStore([orders]);
    const [blue] = liveKeys(server);
    const green = await deploy(server);
    expect(new Set(liveKeys(server)).size).toBe(2);
    expect(server.choose('orders').kind).toBe('ambiguous');
    await kill(server, orders.id);
    await server.watch.advance(60);

    expect(liveKeys(server)).toEqual([blue]);
    expect(server.choose('orders')).toMatchObject({ job: { cluster: green.id } });
    const { records, topJobs } = server.storage.archive.report();
    expect(topJobs).toMatchObject([{ jobName: 'orders', records }]);
    expect(server.storage.archive.events({ jobKey: blue, kind: 'deployed', limit: 9 })).toHaveLength(2);
  });

  test('is not shared by namesakes, until one run has succeeded both', async () => {
    const twin = cluster({ name: 'orders', owner: 'shop', startedAt: START - HOUR });
    const server = await serverWithStore([orders, twin]);
    await server.watch.advance(60);
    expect(server.storage.archive.report().topJobs).toHaveLength(2);
    await kill(server, twin.id);
    await server.watch.advance((20 * MINUTE) / 1000, 600);
    await kill(server, orders.id);
    await server.watch.advance(DAY / 1000, (8 * HOUR) / 1000);
    expect(server.choose('orders').kind).toBe('ambiguous');
    const next = await deploy(server);
    expect(server.choose('orders')).toMatchObject({ job: { cluster: next.id } });
  });
});

test('whatever the runs, a successor has the key of its predecessor, no two live runs share one, and keys then stay', () => {
  const run = fc.record({
    owner: fc.constantFrom('a', 'b'),
    startedAt: fc.nat(5000),
    length: fc.option(fc.nat(2000), { nil: undefined }),
  });
  fc.assert(
    fc.property(fc.array(run, { maxLength: 12 }), (given) => {
      const runs = given.map(({ owner, startedAt, length }, index): Run => {
        const end =
          length === undefined ? undefined : ({ outcome: 'failed', at: startedAt + length, witness: 'flink' } as const);
        return { key: '', cluster: 'c', jobId: String(index), clockOffset: 0, owner, startedAt, end };
      });
      const { keys, successors } = findSuccession('family', runs);
      for (const [earlier, later] of successors) expect(keys.get(later)).toBe(keys.get(earlier));
      expect(new Set(keys.values()).size).toBe(runs.length - successors.size);
      const live = runs.filter(({ end }) => !end).map((each) => keys.get(each));
      expect(new Set(live).size).toBe(live.length);

      const again = findSuccession(
        'family',
        runs.map((each) => ({ ...each, key: keys.get(each) ?? '', hasSuccessor: successors.has(each) })),
      );
      expect([again.merges, [...again.keys].filter(([{ key }, given]) => key !== given)]).toEqual([[], []]);
    }),
    { seed: 1, numRuns: 300 },
  );
});
