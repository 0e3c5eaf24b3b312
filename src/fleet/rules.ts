import type { Job } from '../model/job.ts';
import type { Target } from '../model/target.ts';

/** What the config says about which jobs count, and whose they are. */
export interface Rules {
  readonly expectedJobs: readonly string[];
  settingsFor(target: Target, jobName?: string): { readonly owner?: string; readonly ignore: boolean };
  ignoresCluster(target: Target): boolean;
}

export function ownerOf(rules: Rules, target: Target, jobName?: string): string {
  const owner = rules.settingsFor(target, jobName).owner || target.declaredOwner || target.user || target.namespace;
  return owner?.toWellFormed() || 'unknown';
}

/** When a cluster serves one owner's jobs, its trouble is that owner's. */
export function clusterOwner(rules: Rules, target: Target, jobs: readonly Job[]): string {
  const live = jobs.filter(({ end }) => !end);
  const [first, ...others] = live.length > 0 ? live : jobs;
  return first && others.every(({ owner }) => owner === first.owner) ? first.owner : ownerOf(rules, target);
}
