import { isDefaultClusterName, isDefaultJobName } from '../model/names.ts';
import { MINUTE, type Timestamp } from '../model/units.ts';

/** A job that ran beside another for longer than this is its sibling, not its replacement. */
const MAX_OVERLAP = 10 * MINUTE;

export interface Naming {
  readonly source: string;
  readonly cluster: string;
  readonly clusterName: string;
  readonly jobName: string;
}

/** Jobs with the same key may be runs of one another. A default name says so only together with its cluster. */
export function familyKey({ source, cluster, clusterName, jobName }: Naming): string {
  const scope = isDefaultJobName(jobName) ? (isDefaultClusterName(clusterName) ? cluster : clusterName) : '';
  return JSON.stringify([source, scope, jobName]);
}

/** By the exporter's clock. */
export interface Run {
  readonly owner: string;
  readonly from: Timestamp;
  /** Infinite while it is live. */
  readonly to: Timestamp;
}

/** For two runs of one family. */
export function takesOver(later: Run, earlier: Run): boolean {
  return (
    later.owner === earlier.owner &&
    later.from > earlier.from &&
    earlier.to - later.from < MAX_OVERLAP &&
    later.to >= earlier.to
  );
}
