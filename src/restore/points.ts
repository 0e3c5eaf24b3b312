import type { Checkpoint, CheckpointStats } from '../model/checkpoints.ts';
import { isFullyRunning, type Job, REPLY_CACHE } from '../model/job.ts';
import { merged } from '../model/merged.ts';
import type { LastProgress } from '../model/post-mortem.ts';
import type { RestorePoint, RestoreState } from '../model/restore-point.ts';
import type { FlinkTime } from '../model/units.ts';
import { belongsToJobManager, certaintyOf } from './certainty.ts';
import { checkpointIdOf, parentOf, pointKey } from './paths.ts';

// How the restore points of a run follow from what Flink says, while it lives and after its end.

const SAVEPOINTS_KEPT = 5;

/** The job's restore points after a reading. Known ones stay, since a new JobManager starts without statistics. */
export function withStatistics(job: Job, stats: CheckpointStats, readAt: FlinkTime): RestoreState {
  const savepoints = stats.history.filter(({ savepoint, status }) => savepoint && status === 'completed');
  const written = [stats.latestCompleted, stats.latestSavepoint, ...savepoints].flatMap((each) =>
    each ? toPoint(each) : [],
  );
  const byPath = new Map(job.restore.points.map((point) => [pointKey(point.path), point]));
  for (const point of written) {
    const { check, bypassed } = byPath.get(pointKey(point.path)) ?? {};
    byPath.set(pointKey(point.path), merged(point, { check, bypassed }));
  }
  const origin = originOf(job, stats, byPath.get(pointKey(stats.restoredFrom?.path)));
  if (origin) byPath.set(pointKey(origin.path), origin);

  // Right after the end, Flink may still answer from its cache. Nothing follows the savepoint that stops a job.
  const isSettled =
    job.end !== undefined && (readAt >= job.end.at + REPLY_CACHE || stats.latestSavepoint?.stopsJob === true);
  // The adaptive scheduler drops its statistics while it waits for slots, and a job that ends then has none.
  const hasLostStatistics = written.length === 0 && job.restore.points.some(isOwn);
  return merged(job.restore, {
    points: inOrder([...byPath.values()].map((point) => withFallBack(point, stats))),
    final: isSettled && !hasLostStatistics,
    retention: job.checkpointConfig?.retention ?? job.restore.retention,
    start: job.restore.start ?? startOf(job, stats, readAt),
  });
}

function isOwn({ inherited, orphaned }: RestorePoint): boolean {
  return !inherited && !orphaned;
}

function toPoint({ id, savepoint, path, size, endedAt, triggeredAt, discarded }: Checkpoint): RestorePoint {
  const kind = savepoint ? 'savepoint' : 'checkpoint';
  return { kind, path, id, size, completedAt: endedAt ?? triggeredAt, discarded, inherited: false };
}

/** Flink shows a restore only once the job has tasks, and may first answer from a cache that is older. */
function startOf(
  job: Job,
  { restoredFrom, counts, history }: CheckpointStats,
  readAt: FlinkTime,
): RestoreState['start'] {
  if (restoredFrom || counts.restored) return 'restored';
  return history.length > 0 || (isFullyRunning(job) && readAt >= job.modifiedAt + REPLY_CACHE) ? 'empty' : undefined;
}

/** The point that the job last restored. `known` is what the run already has under that path. */
function originOf(
  job: Job,
  { restoredFrom }: CheckpointStats,
  known: RestorePoint | undefined,
): RestorePoint | undefined {
  if (restoredFrom?.path === undefined) return undefined;
  const { path, id, at, savepoint } = restoredFrom;
  // Flink calls whatever was given at submission a savepoint, a retained checkpoint too, unless the job has claimed it.
  const kind = checkpointIdOf(path) === undefined ? 'savepoint' : 'checkpoint';
  const isOwnCheckpoint = !savepoint && kind === 'checkpoint' && parentOf(path).includes(job.id);
  if (known && !known.orphaned) return known;
  if (isOwnCheckpoint) {
    // A restart restores again, which must not make the point look newer than those written since.
    const completedAt = known?.completedAt ?? Math.min(at, job.startedAt);
    return { ...known, kind, path, id, completedAt, discarded: false, inherited: false, orphaned: undefined };
  }
  const writtenAt = known && (known.inherited ? known.writtenAt : known.completedAt);
  return { kind, path, completedAt: job.startedAt, writtenAt, discarded: false, inherited: true, claimed: !savepoint };
}

/** From Flink 1.15, a recovery ignores the savepoints that were taken along the way. */
function withFallBack(point: RestorePoint, { restoredFrom }: CheckpointStats): RestorePoint {
  if (point.kind !== 'savepoint' || !isOwn(point) || !restoredFrom || restoredFrom.at <= point.completedAt)
    return point;
  return (restoredFrom.id ?? Infinity) < (point.id ?? 0) ? { ...point, bypassed: true } : point;
}

/** Sorts the points, best first, and drops those that are no longer of use. */
export function inOrder(points: readonly RestorePoint[]): RestorePoint[] {
  const all = points.toSorted((a, b) => b.completedAt - a.completedAt);
  const checkpoint = all.find((point) => point.kind === 'checkpoint' && isOwn(point));
  const kept = new Set([
    checkpoint,
    all.find(({ inherited, orphaned }) => inherited && !orphaned),
    all.find(({ kind, orphaned }) => orphaned && kind === 'checkpoint'),
    ...all.filter(({ kind }) => kind === 'savepoint').slice(0, SAVEPOINTS_KEPT),
  ]);
  // Flink deletes a checkpoint, and a point that the job has claimed, once a newer checkpoint has completed.
  const settled = all
    .filter((point) => kept.has(point))
    .map((point) => (point.claimed && checkpoint && !point.orphaned ? { ...point, discarded: true } : point));
  const best = settled.find(({ bypassed }) => !bypassed);
  return best ? [best, ...settled.filter((point) => point !== best)] : settled;
}

/** The state of a run whose job id has started anew. `tookOver` is false if that is a new deployment. */
export function withNewStart(job: Job, tookOver: boolean): RestoreState {
  const { points, retention, start, checkpointFolder, savepointFolder } = job.restore;
  // If the state is lost twice in a row, the checkpoints of the empty time in between are not worth keeping.
  const wasLost = start === 'empty' && job.restore.tookOver && tookOver && points.some(({ orphaned }) => orphaned);
  const kept = wasLost ? points.filter((point) => !belongsToJobManager(point)) : points;
  // The outcome of the last start decides which of its points remain, so this is settled before the outcome is dropped.
  const settled = (point: RestorePoint): RestorePoint => ({
    ...point,
    discarded: certaintyOf(point, job) === 'discarded',
    orphaned: true,
    check: undefined,
  });
  return { points: kept.map(settled), final: false, retention, tookOver, checkpointFolder, savepointFolder };
}

/** The restore points of a run that has ended, with what the log or the archive of its JobManager says. */
export function withLastProgress(job: Job, progress: LastProgress): Pick<Job, 'restore' | 'stopped'> {
  const { checkpointId = 0, savepoint, statistics, ending } = progress;
  const at = job.end?.at ?? job.modifiedAt;
  const abandoned = ending === undefined ? job.restore.abandoned : ending === 'suspended';
  const stopped = job.stopped || savepoint?.stopsJob === true || statistics?.latestSavepoint?.stopsJob === true;
  if (statistics) return { restore: { ...withStatistics(job, statistics, Infinity), abandoned }, stopped };

  // The log has a checkpoint's number, and its folder is that of the last one seen.
  const last = job.restore.points.find((point) => point.kind === 'checkpoint' && isOwn(point));
  const isNewer = checkpointId > (checkpointIdOf(last?.path) ?? 0);
  const path = isNewer && last?.path ? `${parentOf(last.path)}/chk-${checkpointId}` : undefined;
  const isKnown = job.restore.points.some((point) => pointKey(point.path) === pointKey(savepoint?.path));
  const fresh = { completedAt: at, discarded: false, inherited: false };
  const found: RestorePoint[] = [];
  if (savepoint?.path && !isKnown) found.push({ ...fresh, kind: 'savepoint', path: savepoint.path });
  // The checkpoint's time is not known, and it must not pass for newer than the savepoint that stopped the job.
  const completedAt = savepoint?.stopsJob && last ? last.completedAt : at;
  if (path) found.push({ ...fresh, completedAt, kind: 'checkpoint', path, id: checkpointId, size: last?.size });

  const points = inOrder([...found, ...job.restore.points]);
  const unlocatedSavepoint = savepoint?.stopsJob === true && savepoint.path === undefined && !job.stopped;
  const isComplete = (!isNewer || path !== undefined) && (!savepoint || savepoint.path !== undefined);
  const final = job.restore.final || (ending === 'ended' && isComplete && checkpointId > 0);
  return { restore: { ...job.restore, points, final, abandoned, unlocatedSavepoint }, stopped };
}
