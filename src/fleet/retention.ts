import type { Cluster } from '../model/cluster.ts';
import type { Job } from '../model/job.ts';
import { MINUTE, type Timestamp } from '../model/units.ts';
import type { ClusterVerdict } from '../model/verdict.ts';

/** This is longer than a listing looks back, so that a dropped job or cluster is not found again as new. */
const KEPT_UNSHOWN = 20 * MINUTE;

/** The cluster without the ended jobs that are no longer shown, or `undefined` if nothing of it is left to keep. */
export function pruned({ cluster, shown, jobs }: ClusterVerdict, now: Timestamp): Cluster | undefined {
  const { end } = cluster.target;
  if (end && !shown && now - end.at > KEPT_UNSHOWN) return undefined;
  if (jobs.length === cluster.jobs.length) return cluster;
  const visible = new Set(jobs.map(({ job }) => job.id));
  const keep = (job: Job): boolean =>
    visible.has(job.id) || !job.end || now + cluster.clockOffset - job.end.at <= KEPT_UNSHOWN;
  return cluster.jobs.every(keep) ? cluster : { ...cluster, jobs: cluster.jobs.filter(keep) };
}
