import { readFailure } from '../../knowledge/failures/read-failure.ts';
import type { Target } from '../../model/target.ts';
import { MINUTE, type Timestamp } from '../../model/units.ts';
import type { FlinkDeployment } from './flink-deployments.ts';
import { routesTo, type Vantage } from './routes.ts';
import type { Service } from './services.ts';
import { standingOf } from './standing.ts';

/** A Service that is still there this long after its FlinkDeployment was orphaned on purpose, and its cluster runs on. */
const MAX_CLEAN_UP = 5 * MINUTE;

/** All that there is under one namespace and name. */
export interface Sighting {
  readonly namespace: string;
  readonly name: string;
  readonly service?: Service;
  readonly deployment?: FlinkDeployment;
  readonly known?: Target;
}

export interface Surroundings {
  readonly source: string;
  readonly vantage: Vantage;
  readonly now: Timestamp;
  readonly endedSince: Timestamp;
  readonly operatorInstalled: boolean;
}

export function idOf({ namespace, name }: Pick<Target, 'namespace' | 'name'>): string {
  return `${namespace}/${name}`;
}

/** `undefined` for a cluster that is gone with no known end. */
export function toTarget(sighting: Sighting, surroundings: Surroundings): Target | undefined {
  const { service, deployment, known } = sighting;
  if (deployment) return managed(sighting, deployment, surroundings);
  if (known?.operator && !(service && standsAlone(service, known, surroundings))) return deleted(known, surroundings);
  return (
    service && {
      ...identity(sighting, surroundings),
      phase: 'running',
      routes: routesTo(service, surroundings.vantage),
      startedAt: service.metadata.creationTimestamp,
    }
  );
}

function identity({ namespace, name, service, deployment }: Sighting, { source }: Surroundings) {
  const declaredOwner = deployment?.owner || service?.metadata.labels?.owner;
  return {
    id: idOf({ namespace, name }),
    source,
    kind: 'kubernetes',
    name,
    namespace,
    tags: [],
    declaredOwner,
  } as const;
}

function managed(sighting: Sighting, deployment: FlinkDeployment, surroundings: Surroundings): Target {
  const { service, known } = sighting;
  const { now, endedSince, vantage } = surroundings;
  const hasService = service !== undefined;
  const { phase, end, rolloutSince } = standingOf(deployment, { hasService, known, now, endedSince });
  const { error, jobManager } = deployment;
  return {
    ...identity(sighting, surroundings),
    phase,
    // Whatever the operator says of the JobManager, since it may itself be down.
    routes: phase === 'running' && service ? routesTo(service, vantage, deployment.usesTls) : [],
    startedAt: service?.metadata.creationTimestamp ?? rolloutSince ?? deployment.createdAt,
    end,
    diagnostics: error && jobManager !== 'READY' ? readFailure(error, now).message : undefined,
    operator: { serviceUid: service?.metadata.uid, rolloutSince },
  };
}

/** Whether a Service is more than what a deleted FlinkDeployment has yet to take with it. */
function standsAlone(service: Service, { operator }: Target, { now, operatorInstalled }: Surroundings): boolean {
  const another = operator?.serviceUid !== undefined && operator.serviceUid !== service.metadata.uid;
  return another || !operatorInstalled || now - (operator?.deletedAt ?? now) > MAX_CLEAN_UP;
}

function deleted(known: Target, { now }: Surroundings): Target {
  return {
    ...known,
    id: idOf(known),
    phase: 'ended',
    routes: [],
    end: known.end && known.end.outcome !== 'failed' ? known.end : { outcome: 'cancelled', at: now },
    diagnostics: undefined,
    operator: { serviceUid: known.operator?.serviceUid, deletedAt: known.operator?.deletedAt ?? now },
  };
}
