import type { Archive, JobIdentity, StoredRestorePoint } from '../../../model/archive.ts';
import type { Cluster } from '../../../model/cluster.ts';
import type { Job } from '../../../model/job.ts';
import { UserError } from '../../../model/user-error.ts';
import type { Verdict } from '../../../model/verdict.ts';
import { type JobRow, jobRows, selectJobs } from '../../../present/selection.ts';
import { parameter, type Query } from '../view.ts';

export type Wanted = Partial<Omit<JobIdentity, 'owner'>>;

/** An id decides alone, since an alert's label holds only the start of a long name. */
export function wantedJob(query: Query): Wanted {
  const [cluster, jobId, jobName] = ['flink_cluster', 'job_id', 'job_name'].map((name) => parameter(query, name));
  if (jobId === undefined && jobName === undefined)
    throw new UserError('A link to a job needs flink_cluster and job_id, or job_name.');
  return jobId === undefined ? { cluster, jobName } : { cluster, jobId };
}

/** Also finds the jobs that the verdict no longer shows, for as long as it shows their cluster. */
export function findJobs({ clusters }: Verdict, { cluster: id, jobId, jobName }: Wanted): JobRow[] {
  const isWanted = (job: Job): boolean => (jobId ?? job.id) === job.id && (jobName ?? job.name) === job.name;
  const homes = clusters.filter(({ cluster }) => (id ?? cluster.target.id) === cluster.target.id);
  const shown = homes
    .filter(({ jobs }) => jobs.some(({ job }) => isWanted(job)))
    .flatMap(jobRows)
    .filter(({ verdict }) => isWanted(verdict.job));
  if (shown.length > 0) return shown;
  return homes.flatMap(({ cluster }) => cluster.jobs.filter(isWanted).map((job) => retired(job, cluster)));
}

function retired(job: Job, cluster: Cluster): JobRow {
  return { verdict: { job, cluster, findings: [], measured: false }, findings: [] };
}

/** The latest run that is known of the line which took over from this job. */
export function successorOf(job: Job, verdict: Verdict): JobRow | undefined {
  const { successor } = job.lineage;
  if (!successor) return undefined;
  const [next] = findJobs(verdict, { cluster: successor.cluster, jobId: successor.job });
  return next ? (successorOf(next.verdict.job, verdict) ?? next) : laterRuns(verdict, [job.name])[0];
}

export function laterRuns(verdict: Verdict, names: readonly string[]): JobRow[] {
  return selectJobs(verdict, { job_name: names });
}

/** A store that cannot be read spoils no page. Its complaint takes the place of the points. */
export function storedPoints(history: Archive, wanted: Wanted): StoredRestorePoint[] | string {
  try {
    return history.restorePoints(wanted);
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}
