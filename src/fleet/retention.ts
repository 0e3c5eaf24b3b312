import type { Cluster } from '../model/cluster.ts';
import type { Job } from '../model/job.ts';
import { MINUTE, type Timestamp } from '../model/units.ts';
import type { ClusterVerdict } from '../model/verdict.ts';

/** This is longer than a listing looks back, so that a dropped job or cluster is not found again as new. */
const KEPT_UNSHOWN = 20 * MINUTE;

/**
 * The cluster without the ended jobs that are no longer shown, or `undefined` if nothing of it is left to keep. Time
 * counts up to the last answer, since the next one looks back from there.
 */
export function pruned({ cluster, shown, jobs }: ClusterVerdict, listedAt: Timestamp): Cluster | undefined {
  const { end } = cluster.target;
  if (end && !shown && listedAt - end.at > KEPT_UNSHOWN) return undefined;
  const answeredAt = end ? listedAt : (cluster.lastSuccessAt ?? 0);
  if (jobs.length === cluster.jobs.length) return cluster;
  const visible = new Set(jobs.map(({ job }) => job.id));
  const keep = (job: Job): boolean =>
    visible.has(job.id) || !job.end || answeredAt + cluster.clockOffset - job.end.at <= KEPT_UNSHOWN;
  return cluster.jobs.every(keep) ? cluster : { ...cluster, jobs: cluster.jobs.filter(keep) };
}
