import type { Finding } from './finding.ts';

/** Worst first. */
export const STATUSES = ['critical', 'warning', 'pending', 'unknown', 'healthy', 'ended'] as const;
export type Status = (typeof STATUSES)[number];

export interface StatusEvidence {
  readonly findings: readonly Finding[];
  /** A warning or critical condition holds, and its wait has not run out. */
  readonly pending: boolean;
  readonly ended: boolean;
  readonly readable: boolean;
}

/** Returns the status of a job or a cluster. It is never healthy while a finding is pending or it cannot be read. */
export function statusOf({ findings, pending, ended, readable }: StatusEvidence): Status {
  if (findings.some(({ severity }) => severity === 'critical')) return 'critical';
  if (findings.some(({ severity }) => severity === 'warning')) return 'warning';
  if (pending) return 'pending';
  if (ended) return 'ended';
  return readable ? 'healthy' : 'unknown';
}
