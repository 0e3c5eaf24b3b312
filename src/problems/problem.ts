import type { Cluster } from '../model/cluster.ts';
import type { Place } from '../model/failure.ts';
import type { Severity } from '../model/finding.ts';
import type { Job } from '../model/job.ts';
import type { SourceStatus } from '../model/source.ts';
import type { Seconds, Timestamp } from '../model/units.ts';

/** What a detector sees right now. It becomes a finding once it has lasted for `after`. */
export interface FindingDraft extends Place {
  readonly cause?: string;
  readonly summary: string;
  readonly advice: string;
  /** When it began by upstream's word, on the clock of the subject's `now`. Otherwise it began when first seen. */
  readonly since?: Timestamp;
  readonly after?: Seconds;
  /** In place of the problem's default. */
  readonly severity?: Severity;
}

/** `unknown` keeps a finding that holds, and starts none: missing evidence neither pages nor resolves. */
export type Detection = readonly FindingDraft[] | 'unknown';
export const FINE: Detection = [];

interface Moment {
  /** For a job or cluster, by the JobManager's clock. */
  readonly now: Timestamp;
  /** A single sweep, which cannot wait to see whether something lasts. */
  readonly once: boolean;
}

export interface ClusterSubject extends Moment {
  readonly cluster: Cluster;
  readonly sourceFailing: boolean;
}

export interface JobSubject extends ClusterSubject {
  readonly job: Job;
}

export interface SourceSubject extends Moment {
  readonly source: SourceStatus;
}

export interface ExpectedJobSubject extends Moment {
  readonly name: string;
  readonly live: boolean;
  /** An outage hides clusters whose jobs have never been seen, so it may well run there. */
  readonly blind: boolean;
}

export interface HostSubject extends Moment {
  readonly host: string;
  /** The clusters that have a job with a failure there. */
  readonly troubled: readonly Cluster[];
  readonly fleet: ReadonlyMap<string, Cluster>;
}

export interface Subjects {
  source: SourceSubject;
  host: HostSubject;
  expected_job: ExpectedJobSubject;
  cluster: ClusterSubject;
  live_job: JobSubject;
  ended_job: JobSubject;
}
export type Scope = keyof Subjects;

/** A parameter's kind, and its default as it would be written in the config. */
export type Parameter =
  | { readonly kind: 'duration' | 'size'; readonly default: string }
  | { readonly kind: 'count' | 'number' | 'ratio'; readonly default: number };

export const duration = (value: string): Parameter => ({ kind: 'duration', default: value });
export const size = (value: string): Parameter => ({ kind: 'size', default: value });
export const count = (value: number): Parameter => ({ kind: 'count', default: value });
export const number = (value: number): Parameter => ({ kind: 'number', default: value });
export const ratio = (value: number): Parameter => ({ kind: 'ratio', default: value });

export interface Problem<S extends Scope = Scope, Id extends string = string, P extends string = string> {
  readonly id: Id;
  readonly scope: S;
  readonly severity: Severity;
  /** When it holds, for the reference. */
  readonly condition: string;
  readonly causes: readonly string[];
  readonly parameters: Readonly<Record<P, Parameter>>;
  /** The problems that follow from this one. Alertmanager's inhibitions and the order of findings come from it. */
  readonly explains: readonly string[];
  detect(subject: Subjects[S], parameters: Readonly<Record<P, number>>): Detection;
}

export function defineProblem<S extends Scope, const Id extends string, P extends string = never>(
  problem: Problem<S, Id, P>,
): Problem<S, Id, P> {
  return problem;
}
