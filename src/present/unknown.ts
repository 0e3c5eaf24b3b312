import type { ClusterVerdict, JobVerdict } from '../model/verdict.ts';
import { plural } from '../text/format.ts';

/** Counts what cannot be read, as in `2 jobs unknown`. A cluster counts only if no job of it is known. */
export function describeUnknown(jobs: readonly JobVerdict[], clusters: readonly ClusterVerdict[]): string[] {
  const counts = {
    job: jobs.filter(({ status }) => status === 'unknown').length,
    cluster: clusters.filter((each) => each.status === 'unknown' && each.jobs.length === 0).length,
  };
  return Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? `${plural(count, noun)} unknown` : []));
}
