import type { Checkpoint, CheckpointStats } from '../../model/checkpoints.ts';
import { type Job, REPLY_CACHE } from '../../model/job.ts';
import type { RestorePoint, RestoreState } from '../../model/restore-point.ts';
import type { FlinkTime } from '../../model/units.ts';

const SAVEPOINTS_KEPT = 5;

/** The job's restore points after a reading. Known ones stay, since a new JobManager starts without statistics. */
export function withRestorePoints(job: Job, stats: CheckpointStats, readAt: FlinkTime): RestoreState {
  const savepoints = stats.history.filter(({ savepoint, status }) => savepoint && status === 'completed');
  const written = [stats.latestCompleted, stats.latestSavepoint, ...savepoints].flatMap((each) =>
    each ? toPoint(each) : [],
  );
  const byPath = new Map([...job.restore.points, ...written].map((point) => [point.path, point]));
  const origin = originOf(job, stats);
  if (origin && !byPath.has(origin.path)) byPath.set(origin.path, origin);

  const all = [...byPath.values()].sort((a, b) => b.completedAt - a.completedAt);
  // Flink deletes a checkpoint once a newer one has completed.
  const checkpoint = all.find(({ kind }) => kind === 'checkpoint');
  const kept = all.filter(({ kind }) => kind === 'savepoint').slice(0, SAVEPOINTS_KEPT);
  const points = all.filter((point) => point === checkpoint || kept.includes(point));
  // Right after the end, Flink may still answer from its cache. Nothing follows the savepoint that stops a job.
  const final =
    job.end !== undefined && (readAt >= job.end.at + REPLY_CACHE || stats.latestSavepoint?.stopsJob === true);
  return { points, final, retention: job.checkpointConfig?.retention };
}

function toPoint({ savepoint, path, endedAt, triggeredAt, discarded }: Checkpoint): RestorePoint {
  return {
    kind: savepoint ? 'savepoint' : 'checkpoint',
    path,
    completedAt: endedAt ?? triggeredAt,
    discarded,
    inherited: false,
  };
}

function originOf(
  job: Job,
  { restoredFrom, latestCompleted, latestSavepoint }: CheckpointStats,
): RestorePoint | undefined {
  if (restoredFrom?.path === undefined) return undefined;
  const { path, at, savepoint } = restoredFrom;
  return {
    // Flink calls whatever was given at submission a savepoint, a retained checkpoint too.
    kind: savepoint && !/\/chk-\d+(\/(_metadata)?)?$/.test(path) ? 'savepoint' : 'checkpoint',
    path,
    // A restart restores again, which must not make the point look newer than those written since.
    completedAt: latestCompleted || latestSavepoint ? Math.min(at, job.startedAt) : at,
    discarded: false,
    inherited: savepoint,
  };
}
