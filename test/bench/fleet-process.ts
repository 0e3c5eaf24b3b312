// A part of the simulated fleet, in a process of its own. Its parent steers it by messages.
import { startSimulator } from '../../src/simulator/simulator.ts';
import { uniformFleet } from '../../src/simulator/uniform-fleet.ts';
import { answerCalls } from './calls.ts';
import type { FleetPart, LoggedRequest } from './simulated-fleet.ts';

const { size, reach, from, to }: FleetPart = JSON.parse(process.argv[2] ?? '');
const clusters = uniformFleet(size, { reach }).slice(from, to);
const sim = await startSimulator({ clusters });
let log: LoggedRequest[] = [];

answerCalls({
  yarnUrl: () => sim.yarnUrl,

  startLog() {
    log = [];
    sim.override(({ at, via, origin, cluster, path }) => {
      log.push([at, origin, via === 'proxy' ? `/proxy/${cluster?.id}${path}` : path]);
      return undefined;
    });
  },

  stopLog() {
    sim.override(undefined);
    return log;
  },

  async hangEveryThird() {
    for (const [index, { id }] of clusters.entries()) if (index % 3 === 0) await sim.update(id, { behaviour: 'hangs' });
  },

  /** Fails a task on the nth of the clusters that do not hang. */
  async failTask(nth: number) {
    const spec = clusters[(nth * 3 + 1) % clusters.length];
    const faults = [{ kind: 'tasks_failed', since: Date.now() } as const];
    await sim.update(spec?.id ?? '', { jobs: spec?.jobs.map((job) => ({ ...job, faults })) });
    return spec?.id;
  },
});
