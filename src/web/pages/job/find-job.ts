import type { Archive, JobIdentity, StoredRestorePoint } from '../../../model/archive.ts';
import type { Cluster } from '../../../model/cluster.ts';
import type { Job } from '../../../model/job.ts';
import { UserError } from '../../../model/user-error.ts';
import type { Verdict } from '../../../model/verdict.ts';
import { type JobRow, jobRows, selectJobs } from '../../../present/selection.ts';
import { parameter, type Query } from '../view.ts';

export type JobQuery = Partial<Omit<JobIdentity, 'owner'>>;

/** The name is ignored if there is an id, because an alert's label holds only the start of a long name. */
export function parseJobQuery(query: Query): JobQuery {
  const [cluster, jobId, jobName] = ['flink_cluster', 'job_id', 'job_name'].map((name) => parameter(query, name));
  if (jobId === undefined && jobName === undefined)
    throw new UserError('A link to a job needs flink_cluster and job_id, or job_name.');
  return jobId === undefined ? { cluster, jobName } : { cluster, jobId };
}

/** This also finds jobs that the verdict no longer lists, as long as it still lists their cluster. */
export function findJobs({ clusters }: Verdict, { cluster: id, jobId, jobName }: JobQuery): JobRow[] {
  const isWanted = (job: Job): boolean => (jobId ?? job.id) === job.id && (jobName ?? job.name) === job.name;
  const candidates = clusters.filter(({ cluster }) => (id ?? cluster.target.id) === cluster.target.id);
  const shown = candidates
    .filter(({ jobs }) => jobs.some(({ job }) => isWanted(job)))
    .flatMap(jobRows)
    .filter(({ verdict }) => isWanted(verdict.job));
  if (shown.length > 0) return shown;
  return candidates.flatMap(({ cluster }) => cluster.jobs.filter(isWanted).map((job) => unlistedJobRow(job, cluster)));
}

function unlistedJobRow(job: Job, cluster: Cluster): JobRow {
  const status = job.end ? 'ended' : 'unknown';
  return { verdict: { job, cluster, status, findings: [], pending: [], measured: false }, findings: [] };
}

/** Follows the job's successors, and returns the latest known run. */
export function successorOf(job: Job, verdict: Verdict): JobRow | undefined {
  const { successor } = job.lineage;
  if (!successor) return undefined;
  const [next] = findJobs(verdict, { cluster: successor.cluster, jobId: successor.job });
  return next ? (successorOf(next.verdict.job, verdict) ?? next) : jobsNamed(verdict, [job.name])[0];
}

export function jobsNamed(verdict: Verdict, names: readonly string[]): JobRow[] {
  return selectJobs(verdict, { job_name: names });
}

/** Returns the error message if the store cannot be read, so that the rest of the page can still be shown. */
export function storedPoints(archive: Archive, wanted: JobQuery): StoredRestorePoint[] | string {
  try {
    return archive.restorePoints(wanted);
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}
