import type { Cluster } from '../../model/cluster.ts';
import type { FailureClass } from '../../model/failure.ts';
import { groupBy } from '../../model/group-by.ts';
import type { Job } from '../../model/job.ts';
import { normalHost, shortHost } from '../../model/names.ts';
import type { Timestamp } from '../../model/units.ts';

/** A task or a checkpoint that failed on a known host. */
export interface HostFailure {
  readonly cluster: Cluster;
  readonly job: Job;
  readonly host: string;
  /** By the exporter's clock. */
  readonly at: Timestamp;
  readonly class: FailureClass;
}

export function hasFailures({ jobs }: Cluster): boolean {
  return jobs.some((job) => job.failures ?? job.failedCheckpointCulprit);
}

/** The job's failures since a time on the exporter's clock. */
export function hostFailuresOf(cluster: Cluster, job: Job, since: Timestamp): HostFailure[] {
  const found: HostFailure[] = [];
  const add = (host: string | undefined, at: Timestamp, failureClass: FailureClass): boolean => {
    const recent = at - cluster.clockOffset >= since;
    if (recent && host)
      found.push({ cluster, job, host: normalHost(host), at: at - cluster.clockOffset, class: failureClass });
    return recent;
  };
  for (const failure of job.failures?.entries ?? []) if (!add(failure.host, failure.at, failure.class)) break;
  add(job.failedCheckpointCulprit?.host, job.failureRun.latest?.endedAt ?? 0, 'checkpoint_failure');
  return found;
}

/**
 * The failures of each machine. `node1` and `node1.bj.example` are one machine, named `node1`. Once `node1.sh.example`
 * appears too, each full name is a machine of its own. A name in `inUse` is kept, so that its alert does not start anew.
 */
export function byMachine(failures: readonly HostFailure[], inUse: ReadonlySet<string>): Map<string, HostFailure[]> {
  const machines = new Map<string, HostFailure[]>();
  const add = (name: string, more: readonly HostFailure[]): void =>
    void machines.set(name, [...(machines.get(name) ?? []), ...more]);
  for (const [short, namesakes] of groupBy(failures, ({ host }) => shortHost(host))) {
    const byName = [...groupBy(namesakes, ({ host }) => host)].sort(([, a], [, b]) => b.length - a.length);
    const fullNames = byName.map(([name]) => name).filter((name) => name !== short);
    if (fullNames.length <= 1) {
      add(fullNames.find((name) => inUse.has(name)) ?? short, namesakes);
      continue;
    }
    for (const [name, own] of byName)
      add(name === fullNames[0] && inUse.has(short) && !inUse.has(name) ? short : name, own);
  }
  return machines;
}
