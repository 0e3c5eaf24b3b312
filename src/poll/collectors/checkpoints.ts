import { readCheckpointStats } from '../../flink/checkpoint-stats.ts';
import type { CheckpointStats } from '../../model/checkpoints.ts';
import type { Job } from '../../model/job.ts';
import { merged } from '../../model/merged.ts';
import { MINUTE } from '../../model/units.ts';
import { withStatistics } from '../../restore/points.ts';
import { isOutdated, type JobCollector, refuseWrongNotFound } from './collector.ts';
import { failureRun } from './failure-run.ts';
import { nextCheckpointAt } from './next-checkpoint.ts';

export const checkpoints: JobCollector = {
  reading: 'checkpoints',

  isDue(job, visit) {
    if (!job.checkpointConfig || visit.notesOn(job).askedAt.checkpoints === job.changedAt) return false;
    const readAt = job.checkpoints?.readAt;
    if (isOutdated(readAt, job, visit.now())) return true;
    if (job.end) return false;
    const { checkpoints: known, checkpointConfig: config } = job;
    const { interval, detail_interval } = visit.context.config.poll;
    const now = visit.now();
    // A savepoint can come at any time, also with checkpointing off.
    if (!known || now - known.readAt >= detail_interval - interval / 2) return true;
    if (config.interval === undefined) return false;
    // A finding about the storage waits for a newer reading.
    if (job.failureRun.count > 0 || job.restore.damage) return true;
    return now >= (nextCheckpointAt(known, config) ?? 0);
  },

  async collect(job, visit) {
    const readAt = visit.now();
    const stats = await readCheckpointStats(visit.api, job.id, job.checkpoints);
    if (!stats) {
      if (job.checkpointConfig?.interval !== undefined) refuseWrongNotFound(job);
      visit.notesOn(job).askedAt.checkpoints = job.changedAt;
      return { checkpoints: undefined };
    }
    // While the adaptive scheduler has no graph, it answers as if no checkpoint had ever been made.
    if (!job.end && job.checkpoints && isEmpty(stats) && !isEmpty(job.checkpoints)) return {};
    const run = failureRun(job, stats, readAt);
    const { checkpointFolder, savepointFolder } = visit.cluster.config ?? job.restore;
    // The storage may have been looked at while the request was on its way.
    const current = visit.job(job.id) ?? job;
    return {
      checkpoints: merged(stats, { readAt }),
      failureRun: run,
      failedCheckpointCulprit: run.count > 0 ? job.failedCheckpointCulprit : undefined,
      restore: hasNoNewPoint(job, stats)
        ? current.restore
        : merged(withStatistics({ ...job, restore: current.restore }, stats, readAt), {
            checkpointFolder,
            savepointFolder,
          }),
      stopped: wasStopped(job, stats),
    };
  },
};

function isEmpty({ counts: { completed, failed, restored }, history }: CheckpointStats): boolean {
  return !completed && !failed && !restored && history.length === 0;
}

function hasNoNewPoint({ end, restore, checkpoints: before }: Job, stats: CheckpointStats): boolean {
  return (
    !end &&
    restore.start !== undefined &&
    before !== undefined &&
    before.latestCompleted === stats.latestCompleted &&
    before.latestSavepoint === stats.latestSavepoint &&
    before.restoredFrom?.at === stats.restoredFrom?.at
  );
}

function wasStopped({ end }: Job, { history, latestSavepoint, latestCompleted }: CheckpointStats): boolean {
  const newest = history[0] ?? latestSavepoint;
  if (newest?.stopsJob && newest.status !== 'failed') return true;
  // Before Flink 1.12 a savepoint does not say whether it stops the job.
  if (!end || !latestSavepoint || latestSavepoint.id < (latestCompleted?.id ?? 0)) return false;
  return end.at - (latestSavepoint.endedAt ?? 0) < 2 * MINUTE;
}
