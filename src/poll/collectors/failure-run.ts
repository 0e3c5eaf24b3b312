import type { Checkpoint, CheckpointStats, FailureRun } from '../../model/checkpoints.ts';
import { isFullyRunning, type Job } from '../../model/job.ts';
import type { Timestamp } from '../../model/units.ts';

const NO_FAILURES: FailureRun = { count: 0, unlisted: 0 };

/** The failures since the last completed checkpoint. `job` holds the reading before this one. */
export function failureRun(job: Job, stats: CheckpointStats, now: Timestamp): FailureRun {
  if (stats.counts.failed === 0 && !stats.latestFailed) return NO_FAILURES;
  const lastGood = lastGoodId(stats);
  const listed = failedIn(stats).filter(
    ({ id, savepoint, failureKind }) => id > lastGood && !savepoint && failureKind !== 'aborted',
  );
  const before = job.checkpoints;
  if (!before || lastGoodId(before) !== lastGood) {
    const unlisted = before ? 0 : estimateUnlisted(job, stats, now);
    return runOf(listed.length + unlisted, unlisted, listed[0]);
  }

  // Counting on from the last reading reaches further back than Flink's short history.
  const seen = new Set(failedIn(before).map(({ id }) => id));
  const isNew = ({ id }: Checkpoint): boolean => !seen.has(id);
  const grown = (stats.counts.failed ?? 0) - (before.counts.failed ?? 0) - failedIn(stats).filter(isNew).length;
  // Triggers fail as a matter of course while tasks are down.
  const wasUp = isFullyRunning(job) && job.modifiedAt <= before.readAt;
  const newlyUnlisted = wasUp ? Math.max(0, grown) : 0;
  const newlyListed = listed.filter(isNew).length;
  const count = Math.max(before.run.count + newlyListed, listed.length) + newlyUnlisted;
  const unlisted = newlyListed > 0 ? 0 : before.run.unlisted + newlyUnlisted;
  return runOf(count, unlisted, listed[0] ?? before.run.latest);
}

function runOf(count: number, unlisted: number, latest: Checkpoint | undefined): FailureRun {
  return count === 0 ? NO_FAILURES : { count, unlisted, latest };
}

function lastGoodId({ latestCompleted, history }: CheckpointStats): number {
  return latestCompleted?.id ?? history.find(({ status, savepoint }) => status === 'completed' && !savepoint)?.id ?? -1;
}

function failedIn({ history }: CheckpointStats): Checkpoint[] {
  return history.filter(({ status }) => status === 'failed');
}

/**
 * A trigger that fails raises the count and leaves no entry. At first sight the surplus may be weeks old, so it is
 * believed only as far as it fits the intervals in which nothing else happened.
 */
function estimateUnlisted(job: Job, stats: CheckpointStats, now: Timestamp): number {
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
