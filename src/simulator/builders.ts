import { createHash } from 'node:crypto';
import type { CheckpointSpec, ClusterFault, ClusterSpec, JobFault, JobSpec, VertexSpec } from './specs.ts';
import { LONG_AGO, MINUTE, SECOND } from './time.ts';

export const MIB = 2 ** 20;
export const GIB = 2 ** 30;

type Named<Spec> = Partial<Spec> & { readonly name: string };

export type JobOptions = Named<Omit<JobSpec, 'checkpoints'>> & {
  readonly checkpoints?: Partial<CheckpointSpec> | 'off';
  readonly fault?: JobFault;
};

export type ClusterOptions = Named<ClusterSpec> & {
  /** The owner becomes the tag `owner:NAME`. */
  readonly owner?: string;
  readonly fault?: ClusterFault;
};

const hexId = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 32);

export function applicationId(sequence: number): string {
  return `application_${LONG_AGO}_${String(sequence).padStart(4, '0')}`;
}

export function vertex(options: Named<VertexSpec>): VertexSpec {
  return { id: hexId(options.name), parallelism: 2, inputs: [], ...options };
}

/** Builds a line of vertices, each of which reads from the one before it. */
export function pipeline(...steps: readonly (string | Named<VertexSpec>)[]): VertexSpec[] {
  const options = steps.map((step) => (typeof step === 'string' ? { name: step } : step));
  return options.map((step, index) => {
    const previous = options[index - 1];
    return vertex({ inputs: previous ? [previous.name] : [], ...step });
  });
}

const DEFAULT_VERTICES = pipeline({ name: 'Source: Events', pendingRecords: 40 }, 'Enrich', 'Store: Writer');

const DEFAULT_CHECKPOINTS: CheckpointSpec = {
  intervalMs: MINUTE,
  timeoutMs: 10 * MINUTE,
  minPauseMs: 10 * SECOND,
  durationMs: 1200,
  stateBytes: 64 * MIB,
  backend: 'rocksdb',
  incremental: true,
  storage: 'filesystem',
  retention: 'always',
};

/** Builds a healthy streaming job, `Source: Events` → `Enrich` → `Store: Writer`, with two subtasks a vertex. */
export function job({ checkpoints, fault, faults = [], ...options }: JobOptions): JobSpec {
  const startedAt = options.startedAt ?? LONG_AGO;
  return {
    id: hexId(`${options.name}@${startedAt}`),
    type: 'STREAMING',
    startedAt,
    vertices: DEFAULT_VERTICES,
    recordsPerSecond: 1000,
    watermarks: true,
    checkpoints: checkpoints === 'off' ? 'off' : { ...DEFAULT_CHECKPOINTS, ...checkpoints },
    faults: fault ? [fault, ...faults] : faults,
    ...options,
  };
}

/**
 * Builds a healthy Flink 1.20 cluster on YARN. Without `jobs` it runs one job of its own name. Its id is derived from
 * its name and start time.
 */
export function cluster({ owner, tags = [], fault, faults = [], ...options }: ClusterOptions): ClusterSpec {
  const { name, startedAt = LONG_AGO } = options;
  return {
    id: applicationId(Number.parseInt(hexId(`${name}@${startedAt}`).slice(0, 6), 16)),
    applicationType: 'Apache Flink',
    user: 'flink',
    queue: 'default',
    tags: owner ? [`owner:${owner}`, ...tags] : tags,
    startedAt,
    attempt: 1,
    version: '1.20.1',
    hosts: ['worker-1', 'worker-2'],
    jobs: options.jobs ?? [job({ name, startedAt })],
    faults: fault ? [fault, ...faults] : faults,
    behaviour: 'answers',
    ...options,
  };
}

/** Builds a YARN application that is not Flink. */
export function otherApplication(options: ClusterOptions): ClusterSpec {
  return cluster({ applicationType: 'SPARK', jobs: [], behaviour: 'html', firewall: 'refuses', ...options });
}
