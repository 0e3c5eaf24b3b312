import { applicationId, cluster, job } from './builders.ts';
import type { ClusterSpec } from './specs.ts';
import { LONG_AGO } from './time.ts';

export interface UniformFleetOptions {
  /** `direct`, the default, gives each cluster a port, and so takes a file descriptor for each. */
  readonly reach?: 'direct' | 'proxy';
  /** The number of queues, 6 by default. They are named `stream-0`, `stream-1` and so on. */
  readonly queues?: number;
}

/** Builds healthy clusters, each with one job of three vertices. */
export function uniformFleet(size: number, { reach = 'direct', queues = 6 }: UniformFleetOptions = {}): ClusterSpec[] {
  return Array.from({ length: size }, (_, index) => {
    const name = `pipeline-${String(index).padStart(5, '0')}`;
    // The starts are staggered, so that the jobs do not all checkpoint at once.
    const startedAt = LONG_AGO + index * 137;
    return cluster({
      id: applicationId(index + 1),
      name,
      startedAt,
      owner: `team-${index % 40}`,
      queue: `stream-${index % queues}`,
      hosts: [`worker-${index % 500}`, `worker-${(index + 1) % 500}`],
      jobs: [job({ name, startedAt })],
      ...(reach === 'proxy' && { firewall: 'refuses' }),
    });
  });
}
