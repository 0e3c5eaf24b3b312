import type { Job } from '../../model/job.ts';
import type { ProblemSettings } from '../../model/policy.ts';
import type { FlinkTime, Seconds } from '../../model/units.ts';
import { areMetricsTooOld } from '../../problems/closer-look.ts';

/** Clocks and caches differ by this much. */
const SLACK: Seconds = 2;

export interface Uptimes {
  readonly current?: Seconds;
  readonly last?: Seconds;
}

export type Freshness =
  { readonly kind: 'fresh' | 'outdated' } | { readonly kind: 'stalled'; readonly since: FlinkTime };

/**
 * Flink's `uptime` is taken at the fetch, so it dates all the other metrics. They are outdated if the tasks have
 * changed since, and stalled if they are too old and the same as at the last reading.
 */
export function freshnessOf(
  job: Job,
  { current, last = current }: Uptimes,
  settings: ProblemSettings,
  now: FlinkTime,
): Freshness {
  const runningSince = job.graph?.runningSince;
  if (current === undefined || runningSince === undefined) return { kind: 'fresh' };
  const stands = current === last;
  const fromEarlierRun = current === 0 || runningSince + current > now + SLACK;
  const fetchedBy = fromEarlierRun ? runningSince : runningSince + current;
  if (areMetricsTooOld(now - fetchedBy, settings))
    return stands ? { kind: 'stalled', since: fetchedBy } : { kind: 'outdated' };
  // The stages of a batch job come and go all the time, and only running ones are read.
  const beforeLastChange = job.type !== 'batch' && fetchedBy < job.modifiedAt - SLACK;
  return { kind: fromEarlierRun || beforeLastChange ? 'outdated' : 'fresh' };
}
