import type { DailyReport } from '../model/archive.ts';
import type { Cluster } from '../model/cluster.ts';
import type { Job } from '../model/job.ts';
import { MINUTE, type Timestamp } from '../model/units.ts';

/** A job whose records were read this recently is taken to be between two readings. */
const BETWEEN_READINGS = 5 * MINUTE;

export interface JobFailure {
  /** By the exporter's clock. */
  readonly at: Timestamp;
  readonly cause: string;
  readonly owner: string;
  readonly jobName: string;
}

/** The failures that a cluster shows now and did not before. */
export function newFailures(before: Cluster | undefined, after: Cluster): JobFailure[] {
  const found: JobFailure[] = [];
  for (const { id, name: jobName, owner, failures } of after.jobs) {
    if (!failures) continue;
    const known = before?.jobs.find((job) => job.id === id)?.failures;
    if (known === failures) continue;
    for (const { at, class: cause } of failures.entries) {
      if (!known?.entries.some((each) => Math.abs(each.at - at) < 0.5))
        found.push({ at: at - after.clockOffset, cause, owner, jobName });
    }
  }
  // Where Flink itself told of the end, the source only repeats it.
  const { end, name } = after.target;
  if (end?.outcome === 'failed' && before?.target.end?.outcome !== 'failed' && !after.jobs.some(failedByFlinksWord)) {
    const jobName = after.jobs.find((job) => job.end?.witness === 'source')?.name ?? name;
    found.push({ at: end.at, cause: end.failure?.class ?? 'unknown', owner: after.owner, jobName });
  }
  return found;
}

function failedByFlinksWord({ end, failures }: Job): boolean {
  return end?.outcome === 'failed' && end.witness === 'flink' && (failures?.entries.length ?? 0) > 0;
}

/** How far a job's running time can be counted. The wait for the next reading is not held against the coverage. */
export function runningUntil({ end, records }: Job, { clockOffset }: Cluster, now: Timestamp): Timestamp {
  if (end) return Math.min(now, end.at - clockOffset);
  const readAt = (records.at ?? 0) - clockOffset;
  return now - readAt < BETWEEN_READINGS ? Math.min(now, readAt) : now;
}

/** Of the clusters that have answered and not ended, newest version first. */
export function versionsOf(clusters: readonly Cluster[]): DailyReport['versions'] {
  const counts = new Map<string, { version: string; clusters: number; jobs: number }>();
  for (const { target, lastSuccessAt, version = 'unknown', jobs } of clusters) {
    if (target.end || lastSuccessAt === undefined) continue;
    const count = counts.get(version) ?? { version, clusters: 0, jobs: 0 };
    count.clusters++;
    for (const { end } of jobs) if (!end) count.jobs++;
    counts.set(version, count);
  }
  const order = (version: string): string => (version === 'unknown' ? '' : version);
  return [...counts.values()].sort((a, b) => order(b.version).localeCompare(order(a.version), 'en', { numeric: true }));
}
