import type { Job } from '../../model/job.ts';
import type { Seconds, Timestamp } from '../../model/units.ts';

/** Clocks and caches differ by this much. */
const SLACK: Seconds = 2;
/** Flink fetches at most every ten seconds by default, so metrics of that age are normal. */
const NORMAL_AGE: Seconds = 10 + SLACK;

export interface Uptimes {
  readonly current?: Seconds;
  readonly last?: Seconds;
}

export type Freshness =
  { readonly kind: 'fresh' | 'outdated' } | { readonly kind: 'stalled'; readonly since: Timestamp };

/**
 * Flink's `uptime` is taken at the fetch, so it dates all the other metrics. They are outdated if the tasks have
 * changed since, and stalled if no fetch has ended for `after`.
 */
export function freshnessOf(job: Job, { current, last = current }: Uptimes, after: Seconds, now: Timestamp): Freshness {
  const runningSince = job.graph?.runningSince;
  if (current === undefined || runningSince === undefined) return { kind: 'fresh' };
  const stands = current === last;
  const fromEarlierRun = current === 0 || runningSince + current > now + SLACK;
  const fetchedBy = fromEarlierRun ? runningSince : runningSince + current;
  if (now - fetchedBy > Math.max(after, NORMAL_AGE))
    return stands ? { kind: 'stalled', since: fetchedBy } : { kind: 'outdated' };
  // The stages of a batch job come and go all the time, and only running ones are read.
  const beforeLastChange = job.type !== 'batch' && fetchedBy < job.modifiedAt - SLACK;
  return { kind: fromEarlierRun || beforeLastChange ? 'outdated' : 'fresh' };
}
