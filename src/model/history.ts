import type { Severity } from './finding.ts';
import type { Certainty, RestorePoint } from './restore-point.ts';
import type { Capacity } from './source.ts';
import type { Bytes, Timestamp } from './units.ts';

export interface JobIdentity {
  readonly cluster: string;
  readonly jobId: string;
  readonly jobName: string;
  readonly owner: string;
}

export interface StoredRestorePoint extends JobIdentity, Pick<RestorePoint, 'kind' | 'path' | 'completedAt'> {
  readonly certainty: Certainty;
}

/** The changes are ratios, 0.1 for a tenth more, and absent when the earlier day has no figure. */
export interface RecordCount {
  readonly records: number;
  readonly dayOverDay?: number;
  readonly weekOverWeek?: number;
}

export interface DailyReport extends RecordCount {
  /** YYYY-MM-DD in `timezone`. */
  readonly date: string;
  readonly timezone: string;
  /** The day is not over yet. */
  readonly partial: boolean;
  /** When something was last added to it. Absent for a day that nothing is known about. */
  readonly updatedAt?: Timestamp;
  /** The share of job time whose records were measured. Absent when no job ran. */
  readonly coverage?: number;
  readonly owners: readonly (RecordCount & { readonly owner: string })[];
  readonly topJobs: readonly (RecordCount & Pick<JobIdentity, 'jobName' | 'owner'>)[];
  /** The jobs, clusters, sources and hosts that had warning or critical findings that day, worst first. */
  readonly findings: readonly (Partial<JobIdentity> & {
    readonly owner: string;
    readonly problem: string;
    readonly severity: Severity;
    readonly summary: string;
  })[];
  readonly bigState: readonly (JobIdentity & { readonly size?: Bytes; readonly averageSize?: Bytes })[];
  /** `issues` are the causes of `checkpoint_config`, and `disabled`. */
  readonly checkpointAudit: readonly (JobIdentity & { readonly issues: readonly string[] })[];
  readonly versions: readonly { readonly version: string; readonly clusters: number; readonly jobs: number }[];
  readonly failureCauses: readonly { readonly cause: string; readonly failures: number; readonly jobs: number }[];
  readonly capacity: readonly (Capacity & { readonly source: string })[];
}

/** What is remembered beyond the present. Both calls throw a `UserError` for bad input or an unusable store. */
export interface History {
  /** Newest first. */
  restorePoints(filter: {
    readonly jobName?: string;
    readonly cluster?: string;
    readonly jobId?: string;
  }): StoredRestorePoint[];
  /** Today's, without a date. */
  report(date?: string): DailyReport;
}
