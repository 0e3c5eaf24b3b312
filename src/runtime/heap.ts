import { constants, type PerformanceEntry, PerformanceObserver } from 'node:perf_hooks';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

const MIN_SHARE_IN_USE = 0.72;
const WASTE_WORTH_COMPACTING = 64 * 1024 ** 2;

/** The benchmark shows that the tuning saves memory at 1,000 jobs, and none at 100. */
const MIN_JOBS = 500;
const CHECK_INTERVAL_MS = 10_000;

/**
 * Fits V8's collector to a heap in which a large fleet's state is replaced bit by bit, for months. It starts at once,
 * because V8 decides much during the first listing, and is undone while the fleet proves to be small.
 */
export function tuneHeap(countJobs: () => number): void {
  let tuned = true;
  let compacting = false;
  setCollectorFlags(tuned);
  setInterval(() => {
    const large = countJobs() >= MIN_JOBS;
    if (large !== tuned) setCollectorFlags(large);
    tuned = large;
  }, CHECK_INTERVAL_MS).unref();

  // V8 compacts only pages that are nearly empty, so the holes grow with every collection. Always compacting is slow.
  new PerformanceObserver((list) => {
    if (!list.getEntries().some(isFullCollection) || compacting === (tuned && isFullOfHoles())) return;
    compacting = !compacting;
    setFlagsFromString(compacting ? '--optimize-for-size' : '--no-optimize-for-size');
  }).observe({ entryTypes: ['gc'] });
}

function setCollectorFlags(tuned: boolean): void {
  // In the first round much survives, and V8 would from then on put every parsed reply straight into the old heap.
  setFlagsFromString(tuned ? '--no-allocation-site-pretenuring' : '--allocation-site-pretenuring');
  // On a large machine it would let the heap grow to four times what is live before it collects.
  setFlagsFromString(`--heap-growing-percent=${tuned ? 33 : 0}`);
}

function isFullCollection(entry: PerformanceEntry): boolean {
  return (entry as { detail?: { kind?: number } }).detail?.kind === constants.NODE_PERFORMANCE_GC_MAJOR;
}

function isFullOfHoles(): boolean {
  const old = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'old_space');
  if (!old) return false;
  const { space_size: size, space_used_size: used } = old;
  return used < size * MIN_SHARE_IN_USE && size - used > WASTE_WORTH_COMPACTING;
}
