import type { Checkpoint, CheckpointStats, FailureRun } from '../../model/checkpoints.ts';
import { isFullyRunning, type Job } from '../../model/job.ts';
import type { FlinkTime } from '../../model/units.ts';

/** The failures since the last completed checkpoint. `job` holds the run as of the reading before this one. */
export function failureRun(job: Job, stats: CheckpointStats, readAt: FlinkTime): FailureRun {
  // Most readings are the same as the one before, and a new run for each would only fill the old heap.
  if (job.failureRun.basis && stats.fingerprint === job.checkpoints?.fingerprint) return job.failureRun;
  const failed = failedIn(stats);
  const basis = {
    readAt,
    lastGoodId: lastGoodId(stats),
    failed: stats.counts.failed ?? 0,
    listedIds: failed.map(({ id }) => id),
  };
  const listed = failed.filter(
    ({ id, savepoint, failureKind }) => id > basis.lastGoodId && !savepoint && failureKind !== 'aborted',
  );
  const run = job.failureRun;
  const before = run.basis;
  // A count that fell was reset with the statistics.
  if (before?.lastGoodId !== basis.lastGoodId || before.failed > basis.failed) {
    const unlisted = before ? 0 : estimateUnlisted(job, stats, readAt);
    return { count: listed.length + unlisted, unlisted, latest: listed[0], basis };
  }

  // Counting on from the last reading reaches further back than Flink's short history.
  const isNew = ({ id }: Checkpoint): boolean => !before.listedIds.includes(id);
  const grown = basis.failed - before.failed - failed.filter(isNew).length;
  // Triggers fail as a matter of course while tasks are down.
  const wasUp = isFullyRunning(job) && job.modifiedAt <= (job.checkpoints ?? before).readAt;
  const newlyUnlisted = wasUp ? Math.max(0, grown) : 0;
  const newlyListed = listed.filter(isNew).length;
  const count = Math.max(run.count + newlyListed, listed.length) + newlyUnlisted;
  const unlisted = newlyListed > 0 ? 0 : run.unlisted + newlyUnlisted;
  return { count, unlisted, latest: listed[0] ?? run.latest, basis };
}

function lastGoodId({ latestCompleted, history }: CheckpointStats): number {
  return latestCompleted?.id ?? history.find(({ status, savepoint }) => status === 'completed' && !savepoint)?.id ?? -1;
}

function failedIn({ history }: CheckpointStats): Checkpoint[] {
  return history.filter(({ status }) => status === 'failed');
}

/**
 * A trigger that fails raises the count and leaves no entry. At the first reading the surplus may be weeks old, so it
 * is capped at the number of checkpoint intervals in which nothing else happened.
 */
function estimateUnlisted(job: Job, stats: CheckpointStats, now: FlinkTime): number {
  const { interval, minPause = 0 } = job.checkpointConfig ?? {};
  if (interval === undefined || !isFullyRunning(job) || stats.history.some(({ status }) => status === 'in_progress'))
    return 0;
  const quietSince = Math.max(
    job.modifiedAt,
    stats.latestCompleted?.endedAt ?? 0,
    ...stats.history.map(({ endedAt }) => endedAt ?? 0),
  );
  const turns = Math.floor((now - quietSince) / Math.max(interval, minPause));
  const surplus = (stats.counts.failed ?? 0) - failedIn(stats).length;
  return surplus >= turns / 2 ? Math.max(0, Math.min(surplus, turns)) : 0;
}
