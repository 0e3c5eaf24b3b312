import { isAdHoc } from '../../model/ad-hoc.ts';
import { type Cluster, loneJob } from '../../model/cluster.ts';
import type { Finding, ProblemState } from '../../model/finding.ts';
import type { Job } from '../../model/job.ts';
import { DAY, HOUR, type Seconds, type Timestamp } from '../../model/units.ts';
import type { ClusterVerdict, JobVerdict } from '../../model/verdict.ts';
import { examine, findingsOf, type Policy } from './evaluate.ts';

const SHOWN_AFTER_END = 6 * HOUR;
const SHOWN_WHILE_CRITICAL = 3 * DAY;
const AD_HOC_JOBS_SHOWN = 20;

export interface Circumstances {
  readonly policy: Policy;
  readonly now: Timestamp;
  readonly once: boolean;
  readonly sourceFailing: boolean;
  readonly earlier: readonly ProblemState[];
}

export function judgeCluster(cluster: Cluster, circumstances: Circumstances): ClusterVerdict {
  const { policy, once, sourceFailing, earlier } = circumstances;
  const { target, clockOffset } = cluster;
  const now = circumstances.now + clockOffset;
  const own = examine({
    scope: 'cluster',
    subject: { cluster, now, once, sourceFailing },
    key: '',
    identity: { source: target.source, cluster: target.id, owner: cluster.owner },
    settings: policy.settingsFor(target, loneJob(cluster)?.name).problems,
    earlier,
    clockOffset,
  });
  const ownFindings = findingsOf(own);
  const problems = [...own];
  const jobs: JobVerdict[] = [];
  const surplus = surplusAdHocJobs(cluster, policy);

  for (const job of cluster.jobs) {
    if (job.lineage.successor || surplus.has(job)) continue;
    const measured = !job.end && cluster.up === true;
    const found = examine({
      scope: job.end ? 'ended_job' : 'live_job',
      subject: { job, cluster, now, once, sourceFailing },
      key: job.id,
      identity: { source: target.source, cluster: target.id, jobId: job.id, jobName: job.name, owner: job.owner },
      settings: policy.settingsFor(target, job.name).problems,
      earlier,
      clockOffset,
      severity: isAdHoc(job, cluster, policy.expectedJobs) ? 'info' : undefined,
      hidden: !job.end && !measured,
    });
    const findings = findingsOf(found);
    if (job.end && isOver(now - job.end.at, findings)) continue;
    problems.push(...found);
    const broken = hasCritical(findings) || (!job.end && hasCritical(ownFindings));
    const unknown = job.end !== undefined || (!measured && (sourceFailing || cluster.up === undefined));
    jobs.push({ job, cluster, findings, measured, healthy: broken ? false : unknown ? undefined : true });
  }

  const shown =
    !target.end || jobs.length > 0 || hasMoreToTell(cluster, ownFindings, circumstances.now - target.end.at);
  return { cluster, shown, jobs, problems, findings: shown ? findingsOf(problems) : [] };
}

function hasCritical(findings: readonly Finding[]): boolean {
  return findings.some(({ severity }) => severity === 'critical');
}

function isOver(age: Seconds, findings: readonly Finding[]): boolean {
  return age > (hasCritical(findings) ? SHOWN_WHILE_CRITICAL : SHOWN_AFTER_END);
}

function hasMoreToTell({ traces, replaced }: Cluster, findings: readonly Finding[], age: Seconds): boolean {
  return !traces.any && !replaced && !isOver(age, findings);
}

function surplusAdHocJobs(cluster: Cluster, { expectedJobs }: Policy): ReadonlySet<Job> {
  if (cluster.jobs.length <= AD_HOC_JOBS_SHOWN) return NONE;
  const adHoc = cluster.jobs.filter((job) => !job.lineage.successor && isAdHoc(job, cluster, expectedJobs));
  return new Set(adHoc.sort((a, b) => (b.end?.at ?? 0) - (a.end?.at ?? 0)).slice(AD_HOC_JOBS_SHOWN));
}
const NONE: ReadonlySet<Job> = new Set();
