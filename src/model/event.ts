import type { Place } from './failure.ts';
import type { Timestamp } from './units.ts';

export const EVENT_KINDS = [
  'deployed',
  'failed',
  'restarted',
  'rescaled',
  'config_changed',
  'jobmanager_replaced',
  'savepoint',
  'ended',
  'problem_began',
  'problem_ended',
] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

/** What an event is about: a run, a cluster, a source, or only a job's name. */
export interface EventSubject {
  readonly source?: string;
  readonly cluster?: string;
  readonly jobKey?: string;
  readonly jobId?: string;
  readonly jobName?: string;
  readonly owner?: string;
}

export interface EventDetails extends Place {
  readonly problem?: string;
  readonly severity?: string;
  /** A finding's cause, a failure's class, or how a run ended. */
  readonly cause?: string;
  readonly summary?: string;
  /** The setting that changed. */
  readonly what?: string;
  readonly from?: string | number | boolean;
  readonly to?: string | number | boolean;
  /** The path of a savepoint, or of a request that failed. */
  readonly path?: string;
}

/** `unreachable` and `reachable` are only logged, because every lost request makes a pair of them. */
export interface FleetEvent extends EventSubject {
  readonly kind: EventKind | 'unreachable' | 'reachable';
  /** When it happened, by the exporter's clock. That can be long before the exporter learnt of it. */
  readonly at: Timestamp;
  readonly count: number;
  readonly details: EventDetails;
}

/** One event, or a burst of similar events from `at` to `lastAt`. */
export interface StoredEvent extends FleetEvent {
  readonly lastAt: Timestamp;
}

export interface EventFilter extends EventSubject {
  readonly kind?: EventKind;
  readonly from?: Timestamp;
  readonly to?: Timestamp;
  readonly limit: number;
}
