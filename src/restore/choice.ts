import { familyKey, type Run, takesOver } from '../fleet/succession.ts';
import type { RestoreChoice, StoredJob, StoredRestorePoint } from '../model/archive.ts';
import { certaintyOf } from '../model/restore-point.ts';
import { MINUTE, type Timestamp } from '../model/units.ts';

/** A run this short that left no point was a failed deployment, and passing over it rewinds nothing that was kept. */
const FALSE_START = 10 * MINUTE;

/** Newest first. */
export function restorePointsOf(jobs: readonly StoredJob[]): StoredRestorePoint[] {
  return jobs.flatMap(pointsOf).sort((a, b) => b.completedAt - a.completedAt);
}

function pointsOf({ cluster, jobId, jobName, owner, restore, end }: StoredJob): StoredRestorePoint[] {
  return restore.points.map((point) => {
    const { kind, path, completedAt, inherited } = point;
    const certainty = certaintyOf(point, restore, end?.outcome);
    return { cluster, jobId, jobName, owner, kind, path, completedAt, inherited, certainty };
  });
}

/** What `word` stands for, among jobs that include every namesake of those it may mean. */
export function chooseRestorePoint(word: string, jobs: readonly StoredJob[], now: Timestamp): RestoreChoice {
  const meant = meantBy(word, jobs);
  const latest = meant.filter((job) => !meant.some((other) => succeeds(other, job))).sort(newestFirst);
  const [job] = latest;
  if (!job) return { kind: 'unknown' };
  if (latest.length > 1) return { kind: 'ambiguous', candidates: latest };

  const successor = jobs.filter((other) => succeeds(other, job)).sort(newestFirst)[0];
  const runs = [job, ...jobs.filter((other) => succeeds(job, other)).sort(newestFirst)];
  const isFalseStart = (run: StoredJob): boolean =>
    !run.unreadable && run.restore.points.length === 0 && Math.min(endOf(run), now) - startOf(run) < FALSE_START;
  const run = runs.find((each) => !isFalseStart(each)) ?? job;
  const [newest] = pointsOf(run);
  const older = restorePointsOf(runs.slice(runs.indexOf(run))).filter(
    ({ kind, certainty, path }) => kind === 'savepoint' && certainty !== 'discarded' && path !== newest?.path,
  );
  // A later run lists the savepoint that it started from as if it were written then.
  const savepoint = older.find(({ path, inherited }) => path === older[0]?.path && !inherited) ?? older[0];
  return { kind: 'found', job, run, successor, newest, savepoint };
}

/** The first kind of name that fits wins, since a cluster is often named after its job. */
function meantBy(word: string, jobs: readonly StoredJob[]): StoredJob[] {
  const names: readonly ((job: StoredJob) => string)[] = [
    ({ jobName }) => jobName,
    ({ jobId }) => jobId,
    ({ cluster, jobId }) => `${cluster}/${jobId}`,
    ({ cluster }) => cluster,
    ({ clusterName }) => clusterName,
  ];
  return names.map((nameOf) => jobs.filter((job) => nameOf(job) === word)).find(({ length }) => length > 0) ?? [];
}

/** Worked out anew, because the fleet links only the runs that it holds at the same time. */
function succeeds(later: StoredJob, earlier: StoredJob): boolean {
  return takesOver(runOf(later), runOf(earlier)) && familyKey(later) === familyKey(earlier);
}

function runOf(job: StoredJob): Run {
  return { owner: job.owner, from: startOf(job), to: endOf(job) };
}

function startOf({ startedAt, clockOffset }: StoredJob): Timestamp {
  return startedAt - clockOffset;
}

/** A job whose end was noticed only after an outage of the exporter may have ended at any time since it was last seen. */
function endOf({ end, clockOffset, droppedAt, seenAt = Infinity }: StoredJob): Timestamp {
  if (!end) return droppedAt === undefined ? Infinity : Math.min(droppedAt, seenAt);
  return Math.min(end.at - clockOffset, end.outcome === 'vanished' ? seenAt : Infinity);
}

function newestFirst(a: StoredJob, b: StoredJob): number {
  return startOf(b) - startOf(a);
}

export function describeUnreadable({ cluster, jobId }: StoredJob): string {
  return `The stored restore points of ${cluster}/${jobId} cannot be read. Look in the job's checkpoint folder.`;
}
