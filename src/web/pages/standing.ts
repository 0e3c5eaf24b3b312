import type { Cluster } from '../../model/cluster.ts';
import { type Finding, SEVERITIES } from '../../model/finding.ts';
import type { Timestamp } from '../../model/units.ts';
import type { Verdict } from '../../model/verdict.ts';
import { gravityOf, type JobRow } from '../../present/selection.ts';
import { titleOf } from './wording.ts';

/** Worst first. */
export const STANDINGS = ['critical', 'warning', 'unknown', 'healthy', 'ended'] as const;
export type Standing = (typeof STANDINGS)[number];

/** What cannot be measured is never called healthy. */
export function standingOf(findings: readonly Finding[], ended: boolean, measured: boolean): Standing {
  const worst = SEVERITIES[gravityOf(findings)];
  if (worst === 'critical' || worst === 'warning') return worst;
  return ended ? 'ended' : measured ? 'healthy' : 'unknown';
}

export function jobStanding({ verdict: { job, measured }, findings }: JobRow): Standing {
  return standingOf(findings, job.end !== undefined, measured);
}

export function clusterState({ target, up }: Cluster): string {
  return titleOf(target.end?.outcome ?? (up === false ? 'not_answering' : target.phase));
}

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
