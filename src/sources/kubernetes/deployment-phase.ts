import { readFailure } from '../../knowledge/failures/read-failure.ts';
import { JOB_OUTCOMES } from '../../knowledge/logs/job-events.ts';
import type { CustomSignature } from '../../model/failure.ts';
import { MAX_ROLLOUT } from '../../model/operator.ts';
import type { Outcome, Target } from '../../model/target.ts';
import type { Timestamp } from '../../model/units.ts';
import type { FlinkDeployment } from './operator-resources.ts';
import type { Service } from './services.ts';

const REPLACING = ['UPGRADING', 'ROLLING_BACK'];
const NOT_YET_STABLE = ['CREATED', 'DEPLOYED', 'ROLLED_BACK'];

export interface PhaseContext {
  readonly service?: Service;
  readonly hasSessionJobs: boolean;
  /** The cluster as it was last listed, perhaps before the exporter restarted. */
  readonly known?: Target;
  readonly now: Timestamp;
  readonly endedSince: Timestamp;
  readonly signatures?: readonly CustomSignature[];
}

export interface DeploymentPhase extends Pick<Target, 'phase' | 'end'> {
  readonly rolloutSince?: Timestamp;
}

const RUNNING: DeploymentPhase = { phase: 'running' };

/**
 * Decides whether a FlinkDeployment's cluster should answer, and if not, why not. The first case that fits applies: it
 * is being deleted, it is suspended, the operator has yet to submit it again, its job has ended, or a new JobManager is
 * being rolled out. In every other case it should be running, whatever the operator says of its health.
 */
export function phaseOfDeployment(deployment: FlinkDeployment, context: PhaseContext): DeploymentPhase {
  const { lifecycle, jobState, changed } = deployment;
  const serving = context.service !== undefined && deployment.jobManager === 'READY';
  // The operator does not delete a session that still has FlinkSessionJobs, so those run on.
  if (deployment.deleting) return serving && context.hasSessionJobs ? RUNNING : ended('cancelled', context.now);
  const outcome = JOB_OUTCOMES.get(jobState);
  // Until the operator has carried a suspension out, the job runs and can break.
  const suspended = deployment.wantedSuspended
    ? lifecycle === 'SUSPENDED' || outcome !== undefined || !serving
    : lifecycle === 'SUSPENDED' && !changed;
  if (suspended) return afterSuspension(deployment, serving, context);

  // In these lifecycle states, the job's state is still that of the job that is being replaced.
  const replacing = REPLACING.includes(lifecycle) || lifecycle === 'SUSPENDED';
  if (!replacing && awaitsResubmission(deployment, context))
    return deployment.error || context.known?.obstacle ? RUNNING : duringRollout(deployment, context, context.now);
  if (!replacing && (outcome || lifecycle === 'FAILED')) return afterJobEnd(deployment, serving, context);
  const isRollingOut = replacing || NOT_YET_STABLE.includes(lifecycle) || isRedeployed(deployment, context);
  if (serving || !isRollingOut) return RUNNING;
  const begun = lifecycle === 'SUSPENDED' ? undefined : (deployment.reconciledAt ?? deployment.createdAt);
  return duringRollout(deployment, context, begun ?? context.now);
}

/** The operator's stamp of the last state in which the job was live, for as long as no other stamp has replaced it. */
export function liveStampOf({ jobState, jobStamp }: FlinkDeployment, known: Target | undefined): string | undefined {
  return !JOB_OUTCOMES.has(jobState) || jobStamp === known?.operator?.liveStamp ? jobStamp : undefined;
}

/**
 * The operator writes FINISHED itself when it deletes a cluster in order to submit it again, as in its restart of an
 * unhealthy job. It then leaves the stamp of the job's last real state, which a job that finishes would renew.
 */
function awaitsResubmission(deployment: FlinkDeployment, { known, endedSince }: PhaseContext): boolean {
  const { jobState, jobManager, lifecycle, error, jobChangedAt = 0 } = deployment;
  if (jobState !== 'FINISHED' || jobManager !== 'MISSING' || lifecycle === 'FAILED') return false;
  if (liveStampOf(deployment, known) !== undefined) return true;
  return error !== undefined && jobChangedAt < endedSince && known?.end?.outcome !== 'finished';
}

/** A new `savepointRedeployNonce` makes the lifecycle STABLE at once. Only the new Service tells it from a crash. */
function isRedeployed({ reconciledAt = 0 }: FlinkDeployment, { known, service, now }: PhaseContext): boolean {
  if (known?.operator?.rolloutSince !== undefined) return true;
  const isNew = service !== undefined && service.metadata.uid !== known?.operator?.serviceUid;
  return isNew && now - Math.min(reconciledAt, service.metadata.creationTimestamp ?? now) < MAX_ROLLOUT;
}

/** The operator may leave the JobManager up, which is then asked a little longer for the final savepoint. */
function afterSuspension(deployment: FlinkDeployment, serving: boolean, context: PhaseContext): DeploymentPhase {
  const { known, now, endedSince } = context;
  const at = Math.max(deployment.createdAt ?? 0, deployment.reconciledAt ?? 0, deployment.jobChangedAt ?? 0);
  if (!known || known.end) return ended('cancelled', at);
  if (at < endedSince) return ended('cancelled', now);
  return serving && deployment.jobState === 'FINISHED' ? RUNNING : ended('cancelled', at);
}

/**
 * The operator keeps the JobManager up for a day. Just after the end it is still polled, because Flink knows more than
 * the operator. Later the cluster counts as ended, so that its idling is not a finding.
 */
function afterJobEnd(
  deployment: FlinkDeployment,
  serving: boolean,
  { now, endedSince, signatures }: PhaseContext,
): DeploymentPhase {
  const outcome = JOB_OUTCOMES.get(deployment.jobState);
  const at = (outcome && deployment.jobChangedAt) ?? now;
  if (serving && at >= endedSince) return RUNNING;
  if (outcome === 'finished' || outcome === 'cancelled') return ended(outcome, at);
  // It is still meant to run, so its failure is never too old to report.
  const failure = deployment.error === undefined ? undefined : readFailure(deployment.error, at, {}, { signatures });
  return { phase: 'ended', end: { outcome: 'failed', at: Math.max(at, endedSince), failure } };
}

/** The old job was stopped on purpose, and the new JobManager gets time to come up. */
function duringRollout(deployment: FlinkDeployment, { known, now }: PhaseContext, begun: Timestamp): DeploymentPhase {
  // The start is remembered, because the operator renews its own timestamp with every attempt.
  const rolloutSince = known?.operator?.rolloutSince ?? Math.min(begun, now);
  if (deployment.jobManager === 'ERROR' || now - rolloutSince > MAX_ROLLOUT) return { ...RUNNING, rolloutSince };
  const neverRan = !known || known.phase === 'pending';
  return { ...(neverRan ? { phase: 'pending' } : ended('cancelled', now)), rolloutSince };
}

function ended(outcome: Outcome, at: Timestamp): DeploymentPhase {
  return { phase: 'ended', end: { outcome, at } };
}
