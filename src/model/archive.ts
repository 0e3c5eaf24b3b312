import type { EventFilter, StoredEvent } from './event.ts';
import type {
  IncidentFilter,
  IncidentLink,
  IncidentWithTimeline,
  JobDowntime,
  StoredIncident,
  Stretch,
} from './incident.ts';
import type { JobEnd } from './job.ts';
import type { Report, ReportQuery } from './report.ts';
import type { Certainty, RestorePoint, RestoreState } from './restore-point.ts';
import type { RunSettings } from './run-settings.ts';
import type { FlinkTime, Seconds, Timestamp } from './units.ts';

/** The store keeps daily figures, events and incidents for this many days. */
export const DAYS_KEPT = 400;

export interface JobIdentity {
  readonly cluster: string;
  readonly jobId: string;
  readonly jobName: string;
  readonly owner: string;
}

/** Its times are by the clock of its run's JobManager, which is `clockOffset` ahead of the exporter's. */
export interface StoredRestorePoint
  extends JobIdentity,
    Pick<RestorePoint, 'kind' | 'path' | 'size' | 'inherited' | 'bypassed' | 'check'> {
  readonly certainty: Certainty;
  /** It is absent for a point that the run started from, unless an earlier run or the storage has told it. */
  readonly completedAt?: FlinkTime;
  /** When it completed, or when the run started from it. */
  readonly knownSince: FlinkTime;
  readonly clockOffset: Seconds;
}

/** One run of a job, as the store keeps it for 30 days. `startedAt` and `end` are by its JobManager's clock. */
export interface StoredRun extends JobIdentity {
  readonly key: string;
  readonly source: string;
  readonly clusterName: string;
  readonly clockOffset: Seconds;
  readonly startedAt: Timestamp;
  readonly end?: JobEnd;
  /** When its cluster last answered. */
  readonly seenAt?: Timestamp;
  /** When the exporter stopped following it. */
  readonly droppedAt?: Timestamp;
  readonly restore: RestoreState;
  /** Its restore points are stored in a form that cannot be read, so `restore` is empty. */
  readonly unreadable?: boolean;
}

/** The latest run of a job that the fleet no longer holds. A new run may succeed it. */
export interface FormerRun extends StoredRun {
  readonly settings: RunSettings;
}

/** A run began without the state that the job had before. */
export interface StateLoss {
  readonly cause: 'jobmanager_replaced' | 'redeployed';
  /** The point that holds the state, and its run. */
  readonly point: StoredRestorePoint;
  readonly run: StoredRun;
}

export interface FoundJob {
  readonly kind: 'found';
  readonly job: StoredRun;
  /** The run that `newest` belongs to: the job, or an earlier one if the job was a false start or has lost its state. */
  readonly run: StoredRun;
  /** The latest run that came after the job. */
  readonly successor?: StoredRun;
  readonly newest?: StoredRestorePoint;
  /** `newest`, if a job can be started from it. */
  readonly offered?: StoredRestorePoint;
  /** The newest other point that still exists. Starting from it rewinds the job. */
  readonly older?: StoredRestorePoint;
  readonly loss?: StateLoss;
  /** The job runs, and Flink deletes its checkpoint when it stops. */
  readonly needsSavepoint: boolean;
}

export type RestoreChoice =
  FoundJob | { readonly kind: 'unknown' } | { readonly kind: 'ambiguous'; readonly candidates: readonly StoredRun[] };

export type JobFilter = Partial<Pick<JobIdentity, 'jobName' | 'cluster' | 'jobId'>>;

export function matchesFilter({ jobName, cluster, jobId }: JobFilter, run: JobIdentity): boolean {
  // The store cannot hold a NUL character, and has a replacement in its place.
  const isNamed = jobName === undefined || [jobName, jobName.replaceAll('\0', '\ufffd')].includes(run.jobName);
  return isNamed && (cluster ?? run.cluster) === run.cluster && (jobId ?? run.jobId) === run.jobId;
}

/** Read access to the stored past. Each call throws a `UserError` for bad input or an unusable store. */
export interface Archive {
  /** The runs that match, and all other runs of their jobs. */
  runs(filter: JobFilter): StoredRun[];
  /** Newest first. */
  events(filter: EventFilter): StoredEvent[];
  /** Newest first. */
  incidents(filter: IncidentFilter): StoredIncident[];
  incident(id: string): IncidentWithTimeline | undefined;
  /** Returns the id of the incident that a link means, if there is one. */
  findIncident(link: IncidentLink): string | undefined;
  /** The jobs that were down within the range. A job that is still down counts up to its end, which must not be in the future. */
  downtime(range: Stretch): JobDowntime[];
  /** Returns today's report on the whole fleet, unless the query says otherwise. */
  report(query?: ReportQuery): Report;
}
