// Other programs watch the fleet that the working copy has just watched, so that their figures can be compared.
import { measureCost, watchFleet } from './cost.ts';
import type { Reach } from './fleets.ts';
import { buildRelease } from './release.ts';
import { type SimulatedFleet, startFleet } from './simulated-fleet.ts';

/** A smaller fleet costs little more than the idle process. */
const MIN_JOBS = 1000;

export async function measureCostWithPeers(size: number, reach: Reach) {
  const fleet = await startFleet(size, reach);
  const cost = await measureCost(fleet);
  const ours = { cores: cost.cores, peakMb: cost['peak MB'] };
  const peers =
    reach === 'direct' && size >= MIN_JOBS
      ? { ...(await againstRelease(fleet, ours)), ...(await againstUntunedHeap(fleet, ours)) }
      : {};
  await fleet.stop();
  return { ...cost, ...peers };
}

export async function measureVaried(size: number) {
  const fleet = await startFleet(size, 'direct', 'varied');
  const ours = await watchFleet(fleet);
  const release = await againstRelease(fleet, ours);
  await fleet.stop();
  const { cores, peakMb, requestsPerJob } = ours;
  return { jobs: size, cores, 'peak MB': peakMb, 'requests per job and minute': requestsPerJob, ...release };
}

interface Use {
  readonly cores: number;
  readonly peakMb: number;
}

async function againstRelease(fleet: SimulatedFleet, { cores, peakMb }: Use) {
  const release = await watchFleet(fleet, { main: await buildRelease() });
  return {
    'cores ÷ release': cores / release.cores,
    'memory ÷ release': peakMb / release.peakMb,
    "the release's requests": release.requestsPerJob,
  };
}

/** What the tuning of V8 in src/runtime/heap.ts gains. */
async function againstUntunedHeap(fleet: SimulatedFleet, { cores, peakMb }: Use) {
  const plain = await watchFleet(fleet, { flags: ['--no-heap-tuning'] });
  return { 'cores ÷ untuned': cores / plain.cores, 'memory ÷ untuned': peakMb / plain.peakMb };
}
