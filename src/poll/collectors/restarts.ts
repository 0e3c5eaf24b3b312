import type { JobMetrics } from '../../flink/job-metrics.ts';
import type { Job, Restarts } from '../../model/job.ts';
import type { FlinkTime } from '../../model/units.ts';

const STEPS_KEPT = 32;

export function withRestartCount(
  job: Job,
  { restarts: count, rescales }: JobMetrics,
  now: FlinkTime,
): Restarts | undefined {
  if (count === undefined) return job.restarts;
  // A new JobManager counts from 0.
  const before = count >= (job.restarts?.count ?? 0) ? job.restarts : undefined;
  const grown = count - (before?.count ?? 0) - ((rescales ?? 0) - (before?.rescales ?? 0));
  // Before Flink 2.0 a rescale shows only in the number of tasks.
  const rescaled = rescales === undefined && before !== undefined && before.taskTotal !== job.tasks.total;
  const steps = job.restarts?.steps ?? [];
  const step = before ? { from: before.readAt, to: now } : { from: firstStart(job, now), to: job.modifiedAt };
  return {
    count,
    rescales,
    // The counter lags behind the tasks, so a new total is taken over only together with it.
    taskTotal: before && count === before.count ? before.taskTotal : job.tasks.total,
    readAt: now,
    steps: grown > 0 && !rescaled ? [{ ...step, count: grown }, ...steps].slice(0, STEPS_KEPT) : steps,
  };
}

/** Where the start time has moved, the number of checkpoints still shows the job's age. Without them it is unknown. */
function firstStart({ graph, startedAt, checkpoints, checkpointConfig }: Job, now: FlinkTime): FlinkTime {
  if (graph && !graph.startMayHaveMoved) return startedAt;
  const { completed = 0, failed = 0 } = checkpoints?.counts ?? {};
  const age = (completed + failed) * (checkpointConfig?.interval ?? 0);
  return age > 0 ? Math.min(startedAt, now - age) : 0;
}
