import type { Place } from './failure.ts';
import type { Timestamp } from './units.ts';

/** Worst first. */
export const SEVERITIES = ['critical', 'warning', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** One problem at one place. */
export interface Finding extends Place {
  readonly problem: string;
  readonly severity: Severity;
  readonly cause?: string;
  readonly source?: string;
  readonly cluster?: string;
  readonly jobId?: string;
  readonly jobName?: string;
  readonly owner: string;
  /** By the exporter's clock. */
  readonly since: Timestamp;
  readonly summary: string;
  readonly advice: string;
}

/** A problem whose condition holds for one subject. It has no findings until its waiting time is over. */
export interface ProblemState {
  readonly problem: string;
  /** A job id, host, job name or source. Empty for a cluster. */
  readonly subject: string;
  readonly since: Timestamp;
  readonly findings: readonly Finding[];
}
