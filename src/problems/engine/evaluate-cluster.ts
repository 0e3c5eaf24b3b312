import type { History } from '../../history/history.ts';
import { compareWithUsual } from '../../history/usual-input.ts';
import { isAdHoc } from '../../model/ad-hoc.ts';
import type { FoundJob, StoredRun } from '../../model/archive.ts';
import { type Cluster, loneJob } from '../../model/cluster.ts';
import { type Finding, findingsOf, type ProblemState, pendingOf } from '../../model/finding.ts';
import { groupBy } from '../../model/group-by.ts';
import type { Job } from '../../model/job.ts';
import { merged } from '../../model/merged.ts';
import { maxAgeUnder } from '../../model/overload.ts';
import type { Policy } from '../../model/policy.ts';
import { type JobReading, listReadErrors, NO_READ_ERRORS } from '../../model/read-errors.ts';
import { storedRunOf } from '../../model/run-times.ts';
import { isFailingFor, type SourceStatus } from '../../model/source.ts';
import { statusOf } from '../../model/status.ts';
import { DAY, HOUR, type Seconds, type Timestamp } from '../../model/units.ts';
import type { UsualInput } from '../../model/usual.ts';
import type { ClusterVerdict, JobVerdict } from '../../model/verdict.ts';
import { chooseFor } from '../../restore/choice.ts';
import { mayHaveLostState } from '../../restore/state-loss.ts';
import { outlookOf } from '../capacity/headroom.ts';
import { clusterInputs, type InputContext, jobInputs } from '../inputs.ts';
import { evaluate } from './evaluate.ts';
import { evaluateSessionJobs } from './evaluate-session-jobs.ts';

const SHOWN_AFTER_END = 6 * HOUR;
const SHOWN_WHILE_CRITICAL = 3 * DAY;
const AD_HOC_JOBS_SHOWN = 20;
const NO_STATES: readonly ProblemState[] = [];

export interface ClusterContext {
  readonly policy: Policy;
  readonly history: History;
  readonly now: Timestamp;
  readonly once: boolean;
  readonly source: SourceStatus | undefined;
  readonly earlier: readonly ProblemState[];
  readonly fleetHasDropped: boolean;
  /** It reads the store, so it is called only for the few jobs that need their earlier runs. */
  readonly runsOfJob: (cluster: Cluster, job: Job) => readonly StoredRun[];
}

export function evaluateCluster(cluster: Cluster, context: ClusterContext): ClusterVerdict {
  const { policy, history, once, source, earlier, fleetHasDropped } = context;
  const { timezone } = policy;
  const { target, clockOffset, up } = cluster;
  const now = context.now + clockOffset;
  const maxAge = maxAgeUnder(cluster.overload, policy);
  const inputContext = { now, maxAge, sourceFailing: isFailingFor(source, target) };
  // What has ended does not age while its source is silent. Only the source can show that the exporter's clock is wrong.
  const agedUntil = source?.requestError ? (source.listedAt ?? context.now) : context.now;
  const place = { source: target.source, cluster: target.id, queue: target.queue, namespace: target.namespace };
  const own = evaluate({
    scope: 'cluster',
    subject: { cluster, now, once, ...clusterInputs(cluster, inputContext) },
    key: '',
    identity: merged(place, { owner: cluster.owner }),
    settings: policy.settingsFor(target, loneJob(cluster)?.name).problems,
    earlier,
    maxGap: policy.maxReadingAge,
    clockOffset,
    flinkVersion: cluster.version,
  });
  const missing = evaluateSessionJobs(cluster, context, up === true && !inputContext.sourceFailing);
  const problems = [...own, ...missing];
  const jobs: JobVerdict[] = [];
  const earlierByJob = earlier.length > 0 ? groupBy(earlier, ({ subject }) => subject) : undefined;
  const surplus = surplusAdHocJobs(cluster, policy);

  for (const job of cluster.jobs) {
    if (job.lineage.successor || surplus.has(job)) continue;
    const past = history.of(job.key, context.now);
    const inputs = jobInputs(cluster, job, inputContext);
    const restore = restoreChoiceOf(job, cluster, context);
    const isCompared = up && !once && !job.end && job.type !== 'batch';
    const usualInput = isCompared ? compareWithUsual(past, context.now, timezone) : undefined;
    const evaluation = {
      subject: { job, cluster, now, once, history: past, timezone, fleetHasDropped, usualInput, restore, ...inputs },
      key: job.id,
      identity: merged(place, { jobId: job.id, jobName: job.name, owner: job.owner }),
      settings: policy.settingsFor(target, job.name).problems,
      earlier: earlierByJob?.get(job.id) ?? NO_STATES,
      maxGap: policy.maxReadingAge,
      clockOffset,
      flinkVersion: cluster.version,
      severity: isAdHoc(job, cluster, policy.expectedJobs) ? ('info' as const) : undefined,
      unreadable: !job.end && !up,
    };
    const states =
      job.withdrawn || job.retired
        ? []
        : [
            ...evaluate(merged(evaluation, { scope: job.end ? 'ended_job' : 'live_job' })),
            ...evaluate(merged(evaluation, { scope: 'job' })),
          ];
    const ofJob = missing.length === 0 ? states : [...states, ...missing.filter((state) => isAbout(state, job))];
    if (job.end && isOver(agedUntil + clockOffset - job.end.at, findingsOf(ofJob))) continue;
    problems.push(...states);
    const verdict = verdictOnJob(
      job,
      cluster,
      usualInput,
      ofJob,
      job.end ? [] : own,
      unreadParts(job, isOverdue(job, cluster, inputContext, policy), inputContext, once),
    );
    const outlook = verdict.measured && inputs.flow ? outlookOf(job, inputs.flow, past) : undefined;
    jobs.push(outlook || restore ? merged(verdict, { restore, ...outlook }) : verdict);
  }

  const shown =
    !target.end || jobs.length > 0 || isShownWithoutJobs(cluster, findingsOf(own), agedUntil - target.end.at);
  const findings = shown ? findingsOf(problems) : [];
  const readable = up === true && jobs.every(({ status }) => status !== 'unknown');
  const status = statusOf({
    findings,
    pending: isPending(problems, readable),
    ended: target.end !== undefined,
    readable,
  });
  return { cluster, shown, status, jobs, problems: shown ? problems : [], findings };
}

function isAbout({ findings, pending }: ProblemState, { id }: Job): boolean {
  return (findings[0] ?? pending[0])?.jobId === id;
}

/** A choice matters for a job that has ended, and for one that runs without the state that it had. */
function restoreChoiceOf(job: Job, cluster: Cluster, { runsOfJob, now }: ClusterContext): FoundJob | undefined {
  const { clockOffset } = cluster;
  const { end, restore, startedAt, lineage } = job;
  const hadState = lineage.previousSettings !== undefined && mayHaveLostState({ restore, startedAt, clockOffset }, now);
  if (job.type === 'batch' || (!end && !hadState)) return undefined;
  const choice = chooseFor(storedRunOf(cluster, job), runsOfJob(cluster, job), now);
  return end || choice.loss ? choice : undefined;
}

function verdictOnJob(
  job: Job,
  cluster: Cluster,
  usualInput: UsualInput | undefined,
  own: readonly ProblemState[],
  ofCluster: readonly ProblemState[],
  unread: readonly JobReading[],
): JobVerdict {
  const ended = job.end !== undefined;
  const measured = !ended && cluster.up === true;
  const readable = measured && unread.length === 0;
  const states = [...ofCluster, ...own];
  const status = statusOf({ findings: findingsOf(states), pending: isPending(states, readable), ended, readable });
  const shown =
    unread.length === 0
      ? job
      : {
          ...job,
          flow: unread.includes('flow') ? undefined : job.flow,
          checkpoints: unread.includes('checkpoints') ? undefined : job.checkpoints,
        };
  const healthy = status === 'critical' ? false : readable || undefined;
  return {
    job: shown,
    cluster,
    status,
    findings: findingsOf(own),
    pending: pendingOf(states),
    healthy,
    measured,
    usualInput,
  };
}

/**
 * Returns the readings that have failed for longer than `maxAge`, or that an overloaded exporter has not made in that
 * time. A single sweep never retries, and a retry does not help an oversized reply, so those errors count at once.
 */
function unreadParts(job: Job, isLate: boolean, { now, maxAge }: InputContext, once: boolean): JobReading[] {
  const { end, readErrors } = job;
  if (end) return [];
  const late: JobReading[] = isLate ? ['flow'] : [];
  if (readErrors === NO_READ_ERRORS) return late;
  const failed = listReadErrors(readErrors).filter(
    ([, error]) => once || error.oversized || now - error.since > maxAge,
  );
  return [...late, ...failed.map(([reading]) => reading)];
}

/** A restart clears the flow too. That counts only while the next detail poll is late. */
function isOverdue(
  { flow, restarts }: Job,
  { overload }: Cluster,
  { now, maxAge }: InputContext,
  policy: Policy,
): boolean {
  if (!overload || overload.stretch === 1) return false;
  const wasRead = flow !== undefined || restarts !== undefined;
  return !wasRead || (overload.detailInterval > policy.detailInterval && now - (flow?.readAt ?? 0) > maxAge);
}

/** A wait that a lost request has paused still counts as pending, but not once the subject has become unreadable. */
function isPending(states: readonly ProblemState[], readable: boolean): boolean {
  return pendingOf(readable ? states : states.filter(({ paused }) => !paused)).length > 0;
}

function isOver(age: Seconds, findings: readonly Finding[]): boolean {
  return age > (findings.some(({ severity }) => severity === 'critical') ? SHOWN_WHILE_CRITICAL : SHOWN_AFTER_END);
}

function isShownWithoutJobs({ jobListFacts, replaced }: Cluster, findings: readonly Finding[], age: Seconds): boolean {
  return !jobListFacts.any && !replaced && !isOver(age, findings);
}

function surplusAdHocJobs(cluster: Cluster, { expectedJobs }: Policy): ReadonlySet<Job> {
  if (cluster.jobs.length <= AD_HOC_JOBS_SHOWN) return NONE;
  const adHoc = cluster.jobs.filter((job) => !job.lineage.successor && isAdHoc(job, cluster, expectedJobs));
  return new Set(adHoc.sort((a, b) => (b.end?.at ?? 0) - (a.end?.at ?? 0)).slice(AD_HOC_JOBS_SHOWN));
}
const NONE: ReadonlySet<Job> = new Set();
