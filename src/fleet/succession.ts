import type { StoredRun } from '../model/archive.ts';
import { groupBy } from '../model/group-by.ts';
import type { KeyMerge } from '../model/job.ts';
import { endOf, startOf } from '../model/run-times.ts';
import { MINUTE } from '../model/units.ts';
import { jobKey } from './job-key.ts';

/** A run that went on beside another for longer than this is its sibling, not its replacement. */
const MAX_OVERLAP = 10 * MINUTE;

/** What succession needs to know about a run. `key` is empty if it has none yet. */
export interface Run
  extends Pick<
    StoredRun,
    'key' | 'cluster' | 'jobId' | 'owner' | 'clockOffset' | 'startedAt' | 'end' | 'seenAt' | 'droppedAt'
  > {
  readonly hasSuccessor?: boolean;
}

export interface Succession<R extends Run> {
  /** The successors that were found this time, in the order in which their predecessors started. */
  readonly successors: ReadonlyMap<R, R>;
  /** The job key of every run. */
  readonly keys: ReadonlyMap<R, string>;
  /** Jobs that had keys of their own, and have turned out to be one. */
  readonly merges: readonly KeyMerge[];
}

/** Works out which runs of one family succeed which, and gives the runs of one job one key. No other code does this. */
export function findSuccession<R extends Run>(family: string, unsorted: readonly R[]): Succession<R> {
  const runs = unsorted.toSorted((a, b) => startOf(a) - startOf(b));
  const successors = new Map<R, R>();
  for (const [index, run] of runs.entries()) {
    if (run.hasSuccessor || endOf(run) === Infinity) continue;
    for (let later = index + 1; later < runs.length && !successors.has(run); later++) {
      const candidate = runs[later];
      if (candidate && takesOver(candidate, run)) successors.set(run, candidate);
    }
  }

  const latestOfKey = new Map(runs.map((run) => [run.key, run]));
  // A run that vanished can come back while its successor lives. They are then two jobs.
  const keyOf = (run: R): string => (endOf(run) === Infinity && latestOfKey.get(run.key) !== run ? '' : run.key);
  const lastOfLine = new Map<R, R>();
  for (const run of runs.toReversed()) {
    const next = successors.get(run) ?? (keyOf(run) === '' ? undefined : latestOfKey.get(run.key));
    lastOfLine.set(run, (next && lastOfLine.get(next)) ?? run);
  }

  const keys = new Map<R, string>();
  const merges: KeyMerge[] = [];
  const taken = new Set(latestOfKey.keys());
  for (const [last, line] of groupBy(runs, (run) => lastOfLine.get(run) ?? run)) {
    const [key = newKey(family, last, taken), ...others] = new Set(line.map(keyOf).filter(Boolean));
    taken.add(key);
    for (const run of line) keys.set(run, key);
    for (const from of others) merges.push({ from, to: key });
  }
  return { successors, keys, merges };
}

/** An owner's first job of a name gets a key that depends on nothing else, so it is found again after any pause. */
function newKey(family: string, { owner, cluster, jobId, startedAt }: Run, taken: ReadonlySet<string>): string {
  const usual = jobKey(family, [owner]);
  return taken.has(usual) ? jobKey(family, [cluster, jobId, startedAt]) : usual;
}

function takesOver(later: Run, earlier: Run): boolean {
  return (
    later.owner === earlier.owner &&
    startOf(later) > startOf(earlier) &&
    endOf(earlier) - startOf(later) < MAX_OVERLAP &&
    endOf(later) >= endOf(earlier)
  );
}
