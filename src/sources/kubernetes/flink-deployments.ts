import { z } from 'zod';
import type { Timestamp } from '../../model/units.ts';
import { listOf, maybe, raw, text, toNumber, toTimestamp } from '../../parsing/tolerant.ts';
import type { Resource } from './api-server.ts';
import { metadata } from './metadata.ts';

/** What the Flink Kubernetes Operator was asked for, and what it has seen. States are in its own upper-case words. */
export interface FlinkDeployment {
  readonly namespace: string;
  readonly name: string;
  readonly owner?: string;
  readonly createdAt?: Timestamp;
  readonly usesTls: boolean;
  readonly deleting: boolean;
  readonly wantedSuspended: boolean;
  /** The operator has not yet acted on the latest spec. */
  readonly changed: boolean;
  readonly lifecycle: string;
  readonly reconciledAt?: Timestamp;
  readonly jobManager?: string;
  /** A session cluster has no job state. */
  readonly jobState?: string;
  readonly jobChangedAt?: Timestamp;
  /** The error is in the form of a Java exception and its causes. It is not yet redacted. */
  readonly error?: string;
}

const status = z.object({
  lifecycleState: text,
  jobManagerDeploymentStatus: text,
  observedGeneration: raw,
  error: text,
  jobStatus: maybe(z.object({ state: text, updateTime: raw })),
  reconciliationStatus: maybe(z.object({ state: text, reconciliationTimestamp: raw })),
});

const flinkDeployment = z
  .object({
    metadata,
    spec: maybe(z.object({ job: maybe(z.object({ state: text })), flinkConfiguration: raw })),
    status: maybe(status),
  })
  .transform(({ metadata, spec, status }): FlinkDeployment => {
    const reconciledAt = toTimestamp(status?.reconciliationStatus?.reconciliationTimestamp);
    // Older operators report no lifecycle.
    const reconciliation = reconciledAt === undefined ? undefined : status?.reconciliationStatus?.state;
    const lifecycle = status?.lifecycleState ?? reconciliation ?? 'CREATED';
    const tls = ['security.ssl.rest.enabled', 'security.ssl.enabled'].map((key) => at(spec?.flinkConfiguration, key));
    return {
      namespace: metadata.namespace,
      name: metadata.name,
      owner: metadata.labels?.owner,
      createdAt: metadata.creationTimestamp,
      usesTls: String(tls[0] ?? tls[1]).toLowerCase() === 'true',
      deleting: metadata.deletionTimestamp !== undefined || lifecycle === 'DELETING' || lifecycle === 'DELETED',
      wantedSuspended: spec?.job?.state?.toLowerCase() === 'suspended',
      changed: (toNumber(status?.observedGeneration) ?? Infinity) < (toNumber(metadata.generation) ?? 0),
      lifecycle,
      reconciledAt,
      jobManager: status?.jobManagerDeploymentStatus,
      jobState: spec?.job && status?.jobStatus?.state,
      jobChangedAt: toTimestamp(status?.jobStatus?.updateTime),
      error: status?.error ? asException(status.error) : undefined,
    };
  });

export const FLINK_DEPLOYMENTS: Resource<FlinkDeployment> = {
  group: '/apis/flink.apache.org/v1beta1',
  plural: 'flinkdeployments',
  custom: true,
  row: flinkDeployment,
};

/** A Flink setting may be written with dots, nested, or partly each way. */
function at(settings: unknown, key: string): unknown {
  if (typeof settings !== 'object' || settings === null) return undefined;
  return Object.entries(settings)
    .map(([name, value]) =>
      name === key ? value : key.startsWith(`${name}.`) ? at(value, key.slice(name.length + 1)) : undefined,
    )
    .find((value) => value !== undefined);
}

const throwable = z.object({ type: z.string(), message: text });
const operatorError = throwable.extend({ throwableList: listOf(throwable, 100) });

/** Newer operators write an error as JSON, older ones as text. */
function asException(error: string): string {
  try {
    const { throwableList, ...outermost } = operatorError.parse(JSON.parse(error));
    return [outermost, ...throwableList]
      .map(({ type, message }) => (message ? `${type}: ${message}` : type))
      .join('\nCaused by: ');
  } catch {
    return error;
  }
}
