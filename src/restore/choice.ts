import { isSameFamily } from '../fleet/job-key.ts';
import type { RestoreChoice, StoredRestorePoint, StoredRun } from '../model/archive.ts';
import { groupBy } from '../model/group-by.ts';
import { certaintyOf } from '../model/restore-point.ts';
import { endOf, startOf, takesOver } from '../model/run-times.ts';
import { MINUTE, type Timestamp } from '../model/units.ts';

/** A run this short that left no restore point was a failed deployment, so skipping it loses no saved progress. */
const FALSE_START = 10 * MINUTE;

/** Newest first. */
export function restorePointsOf(jobs: readonly StoredRun[]): StoredRestorePoint[] {
  return jobs.flatMap(pointsOf).sort((a, b) => b.completedAt - a.completedAt);
}

function pointsOf({ cluster, jobId, jobName, owner, restore, end }: StoredRun): StoredRestorePoint[] {
  return restore.points.map((point) => {
    const { kind, path, completedAt, inherited } = point;
    const certainty = certaintyOf(point, restore, end?.outcome);
    return { cluster, jobId, jobName, owner, kind, path, completedAt, inherited, certainty };
  });
}

/** Chooses the restore point that `word` refers to. `jobs` must include every run of the families that it may mean. */
export function chooseRestorePoint(word: string, jobs: readonly StoredRun[], now: Timestamp): RestoreChoice {
  const meant = meantBy(word, jobs).sort(newestFirst);
  const lastRuns = [...groupBy(meant, ({ key }) => key).values()].flatMap(([newest]) => newest ?? []);
  const latest = lastRuns.filter((run) => !lastRuns.some((other) => tookItsPlace(other, run)));
  const [job] = latest;
  if (!job) return { kind: 'unknown' };
  if (latest.length > 1) return { kind: 'ambiguous', candidates: latest };

  const line = jobs.filter(({ key }) => key === job.key).sort(newestFirst);
  const successor = line[0] === job ? jobs.filter((other) => tookItsPlace(other, job)).sort(newestFirst)[0] : line[0];
  const runs = line.slice(line.indexOf(job));
  const isFalseStart = (run: StoredRun): boolean =>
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
function meantBy(word: string, jobs: readonly StoredRun[]): StoredRun[] {
  const names: readonly ((job: StoredRun) => string)[] = [
    ({ jobName }) => jobName,
    ({ jobId }) => jobId,
    ({ cluster, jobId }) => `${cluster}/${jobId}`,
    ({ cluster }) => cluster,
    ({ clusterName }) => clusterName,
  ];
  return names.map((nameOf) => jobs.filter((job) => nameOf(job) === word)).find(({ length }) => length > 0) ?? [];
}

/** When two jobs of one name are followed by a single one, only one of them keeps its key. The other is over as well. */
function tookItsPlace(later: StoredRun, earlier: StoredRun): boolean {
  return isSameFamily(later.key, earlier.key) && takesOver(later, earlier);
}

function newestFirst(a: StoredRun, b: StoredRun): number {
  return startOf(b) - startOf(a);
}

export function describeUnreadable({ cluster, jobId }: StoredRun): string {
  return `The stored restore points of ${cluster}/${jobId} cannot be read. Look in the job's checkpoint folder.`;
}
