import type { FindingGroup } from '../../incidents/root-causes.ts';
import { type Finding, SEVERITIES } from '../../model/finding.ts';
import type { Verdict } from '../../model/verdict.ts';
import { type JobRow, worstStatusFirst } from '../../present/selection.ts';
import type { ProblemId } from '../../problems/catalogue.ts';

/** How much a problem harms a job, worst first. A problem that is not listed comes after these. */
const HARM: readonly (readonly ProblemId[])[] = [
  // The job is gone, and nothing will bring it back.
  ['job_failed', 'job_vanished', 'job_finished', 'job_missing', 'application_failed', 'cluster_without_job'],
  // It does not process, or may not.
  ['restart_loop', 'tasks_failed', 'tasks_not_running', 'task_blocked', 'application_pending'],
  ['source_unreachable', 'namespace_unreadable', 'cluster_unreachable', 'host_suspect', 'dependency_suspect'],
  // Its results are wrong or incomplete.
  ['state_lost', 'job_duplicated', 'records_dropped', 'watermark_in_future', 'watermark_stalled', 'throughput_low'],
  // It could not recover from a failure.
  ['restore_point_missing', 'checkpoints_failing', 'checkpoints_stale'],
  // It is late.
  ['input_lagging', 'backpressure', 'data_skew', 'parallelism_reduced'],
];
const RANKS: ReadonlyMap<string, number> = new Map(HARM.flatMap((ids, rank) => ids.map((id) => [id, rank])));

export function bySeverity(a: Pick<Finding, 'severity'>, b: Pick<Finding, 'severity'>): number {
  return SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
}

/** By severity, then by harm, then the longest first. */
export function mostHarmfulFirst(a: Finding, b: Finding): number {
  const rank = ({ problem }: Finding): number => RANKS.get(problem) ?? HARM.length;
  return bySeverity(a, b) || rank(a) - rank(b) || a.since - b.since;
}

/** Within a severity, a problem that hits many jobs comes before those of one job. */
export function worstGroupsFirst(groups: readonly FindingGroup[], { clusters }: Verdict): FindingGroup[] {
  const jobsOn = new Map<string | undefined, number>();
  const jobsUnreadIn = new Map<string | undefined, number>();
  for (const { cluster, jobs } of clusters) {
    const { id, source } = cluster.target;
    const live = jobs.filter(({ job }) => !job.end).length;
    jobsOn.set(id, live);
    jobsUnreadIn.set(source, (jobsUnreadIn.get(source) ?? 0) + (cluster.up ? 0 : live));
  }
  const jobsHit = ({ victims, jobName, cluster, source }: Finding): number => {
    if (victims) return victims.length;
    if (jobName !== undefined) return 1;
    // A source that cannot be read also hides every job that starts or ends in it.
    return cluster === undefined ? 2 + (jobsUnreadIn.get(source) ?? 0) : (jobsOn.get(cluster) ?? 0);
  };
  const reach = ({ root }: FindingGroup): number => Math.max(1, jobsHit(root));
  return groups.toSorted(
    (a, b) => bySeverity(a.root, b.root) || reach(b) - reach(a) || mostHarmfulFirst(a.root, b.root),
  );
}

/** Ties are sorted by name, so that a job stays on the same page after a reload. */
export function worstJobsFirst(rows: readonly JobRow[]): JobRow[] {
  const ranked = rows.map((row) => {
    const { status, pending, job } = row.verdict;
    const reasons = status === 'pending' ? pending : row.findings.filter(({ severity }) => severity === status);
    return { row, status, name: job.name, worst: reasons.toSorted(mostHarmfulFirst)[0] };
  });
  return ranked
    .sort(
      (a, b) =>
        worstStatusFirst(a, b) ||
        (a.worst && b.worst && mostHarmfulFirst(a.worst, b.worst)) ||
        (a.name < b.name ? -1 : Number(a.name > b.name)),
    )
    .map(({ row }) => row);
}
