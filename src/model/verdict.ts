import type { Cluster } from './cluster.ts';
import type { Finding, ProblemState } from './finding.ts';
import type { Job } from './job.ts';
import type { SourceStatus } from './source.ts';
import type { Timestamp } from './units.ts';

export interface JobVerdict {
  readonly job: Job;
  readonly cluster: Cluster;
  readonly findings: readonly Finding[];
  /** Absent after an end that is no emergency, and while an outage of its source hides the job. */
  readonly healthy?: boolean;
  /** It is live and its cluster answers, so its measurements are current. */
  readonly measured: boolean;
}

export interface ClusterVerdict {
  readonly cluster: Cluster;
  /** False once it has ended and has nothing left to tell. */
  readonly shown: boolean;
  /** The jobs to show: no superseded ones, and only the newest ad hoc ones. */
  readonly jobs: readonly JobVerdict[];
  /** Of the cluster and of its jobs. */
  readonly findings: readonly Finding[];
  readonly problems: readonly ProblemState[];
}

export interface RecordTotal {
  readonly source: string;
  readonly owner: string;
  readonly records: number;
}

/** The one verdict that metrics, API, pages and commands all read. */
export interface Verdict {
  readonly at: Timestamp;
  readonly sources: readonly SourceStatus[];
  /** Only those that are shown. */
  readonly clusters: readonly ClusterVerdict[];
  /** Worst first. */
  readonly findings: readonly Finding[];
  readonly recordTotals: readonly RecordTotal[];
}
