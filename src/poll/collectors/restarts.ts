import type { JobMetrics } from '../../flink/job-metrics.ts';
import type { Job, Restarts } from '../../model/job.ts';
import type { Timestamp } from '../../model/units.ts';

const STEPS_KEPT = 32;

export function withRestartCount(
  job: Job,
  { restarts: count, rescales }: JobMetrics,
  now: Timestamp,
): Restarts | undefined {
  const before = job.restarts;
  if (count === undefined) return before;
  const grown = count - (before?.count ?? 0) - ((rescales ?? 0) - (before?.rescales ?? 0));
  // Before Flink 2.0 a rescale shows only in the number of tasks.
  const rescaled = rescales === undefined && before !== undefined && before.taskTotal !== job.tasks.total;
  const steps = before?.steps ?? [];
  const step = before ? { from: before.readAt, to: now } : { from: job.startedAt, to: job.modifiedAt };
  return {
    count,
    rescales,
    // The counter lags behind the tasks, so a new total is taken over only together with it.
    taskTotal: before && count === before.count ? before.taskTotal : job.tasks.total,
    readAt: now,
    steps: grown > 0 && !rescaled ? [{ ...step, count: grown }, ...steps].slice(0, STEPS_KEPT) : steps,
  };
}
