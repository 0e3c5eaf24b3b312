import type { Cluster } from '../../model/cluster.ts';
import type { Timestamp } from '../../model/units.ts';
import type { Verdict } from '../../model/verdict.ts';

/** A cluster that is not meant to answer is known through its source's listing. */
export function clusterReadAt({ target, lastSuccessAt }: Cluster, { sources }: Verdict): Timestamp | string {
  const listedAt = sources.find(({ name }) => name === target.source)?.listedAt;
  return (target.phase === 'running' ? lastSuccessAt : listedAt) ?? 'Never answered';
}

/** The oldest reading of all that answers. What does not answer is marked where it is shown. */
export function fleetReadAt({ sources, clusters }: Verdict): Timestamp | string {
  let oldest = Infinity;
  for (const { requestError, listedAt = Infinity } of sources) if (!requestError) oldest = Math.min(oldest, listedAt);
  for (const { cluster } of clusters) if (cluster.up) oldest = Math.min(oldest, cluster.lastSuccessAt ?? Infinity);
  if (oldest < Infinity) return oldest;
  return Math.max(0, ...sources.map(({ listedAt = 0 }) => listedAt)) || 'No source has answered';
}
