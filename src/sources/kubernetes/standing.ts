import { readFailure } from '../../knowledge/failures/read-failure.ts';
import type { Outcome, Target } from '../../model/target.ts';
import { MINUTE, type Timestamp } from '../../model/units.ts';
import type { FlinkDeployment } from './flink-deployments.ts';

/** Time to find a node and pull an image. `cluster_unreachable` starts its own wait after this one. */
const MAX_ROLLOUT = 8 * MINUTE;
const REPLACING = ['UPGRADING', 'ROLLING_BACK'];
const NOT_YET_STABLE = ['CREATED', 'DEPLOYED', 'ROLLED_BACK'];
const JOB_OUTCOMES = new Map<string | undefined, Outcome>([
  ['FINISHED', 'finished'],
  ['FAILED', 'failed'],
  ['CANCELED', 'cancelled'],
]);

export interface Circumstances {
  readonly hasService: boolean;
  /** As it was last listed, perhaps by an earlier run. */
  readonly known?: Target;
  readonly now: Timestamp;
  readonly endedSince: Timestamp;
}

export interface Standing extends Pick<Target, 'phase' | 'end'> {
  readonly rolloutSince?: Timestamp;
}

const RUNNING: Standing = { phase: 'running' };

/** Whether a FlinkDeployment's cluster should answer, and if not, why not. */
export function standingOf(deployment: FlinkDeployment, circumstances: Circumstances): Standing {
  const { lifecycle, jobState, changed } = deployment;
  if (deployment.deleting) return ended('cancelled', circumstances.now);
  const serving = circumstances.hasService && deployment.jobManager === 'READY';
  const outcome = JOB_OUTCOMES.get(jobState);
  // Until the operator has carried a suspension out, the job runs and can break.
  const suspended = deployment.wantedSuspended
    ? lifecycle === 'SUSPENDED' || outcome !== undefined || !serving
    : lifecycle === 'SUSPENDED' && !changed;
  if (suspended) return afterSuspension(deployment, serving, circumstances);

  // In these, the job's state is still that of the job that is being replaced.
  const replacing = REPLACING.includes(lifecycle) || lifecycle === 'SUSPENDED';
  if (!replacing && (outcome || lifecycle === 'FAILED')) return afterJobEnd(deployment, serving, circumstances);
  if (serving || !(replacing || NOT_YET_STABLE.includes(lifecycle))) return RUNNING;
  return duringRollout(deployment, circumstances);
}

/** The operator may leave the JobManager up, which is then asked a little longer for the final savepoint. */
function afterSuspension(deployment: FlinkDeployment, serving: boolean, circumstances: Circumstances): Standing {
  const { known, now, endedSince } = circumstances;
  const at = Math.max(deployment.createdAt ?? 0, deployment.reconciledAt ?? 0, deployment.jobChangedAt ?? 0);
  if (!known || known.end) return ended('cancelled', at);
  if (at < endedSince) return ended('cancelled', now);
  return serving && deployment.jobState === 'FINISHED' ? RUNNING : ended('cancelled', at);
}

/** The JobManager stays up for a day. Flink knows more about a recent end, and after that its idling is no problem. */
function afterJobEnd(deployment: FlinkDeployment, serving: boolean, { now, endedSince }: Circumstances): Standing {
  const outcome = JOB_OUTCOMES.get(deployment.jobState);
  const at = (outcome && deployment.jobChangedAt) ?? now;
  if (serving && at >= endedSince) return RUNNING;
  if (outcome === 'finished' || outcome === 'cancelled') return ended(outcome, at);
  // It is still meant to run, so its failure is never too old to report.
  const failure = deployment.error === undefined ? undefined : readFailure(deployment.error, at);
  return { phase: 'ended', end: { outcome: 'failed', at: Math.max(at, endedSince), failure } };
}

/** The old job was stopped on purpose, and the new JobManager gets time to come up. */
function duringRollout(deployment: FlinkDeployment, { known, now }: Circumstances): Standing {
  const begun = deployment.lifecycle === 'SUSPENDED' ? now : (deployment.reconciledAt ?? deployment.createdAt ?? now);
  // Remembered, because the operator renews its own timestamp with every attempt.
  const rolloutSince = known?.operator?.rolloutSince ?? Math.min(begun, now);
  if (deployment.jobManager === 'ERROR' || now - rolloutSince > MAX_ROLLOUT) return { ...RUNNING, rolloutSince };
  const neverRan = !known || known.phase === 'pending';
  return { ...(neverRan ? { phase: 'pending' } : ended('cancelled', now)), rolloutSince };
}

function ended(outcome: Outcome, at: Timestamp): Standing {
  return { phase: 'ended', end: { outcome, at } };
}
