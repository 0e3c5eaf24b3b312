import type { Timestamp } from './units.ts';

/** Most specific first: a failure has the first class that fits any exception of its chain. */
export const FAILURE_CLASSES = [
  'thread_limit',
  'heap_oom',
  'metaspace_oom',
  'direct_oom',
  'container_memory_kill',
  'preempted',
  'heartbeat_timeout',
  'taskmanager_lost',
  'no_slots',
  'checkpoint_failure',
  'network_buffers',
  'class_conflict',
  'external_system',
  'jvm_crash',
  'killed',
  'user_code',
  'unknown',
] as const;
export type FailureClass = (typeof FAILURE_CLASSES)[number];

/** A position in a job, as far as it is known. `subtask` counts from 0. */
export interface Place {
  readonly vertexId?: string;
  readonly vertexName?: string;
  readonly subtask?: number;
  readonly host?: string;
}

export interface Failure extends Place {
  readonly at: Timestamp;
  readonly class: FailureClass;
  /** The root exception in one line, with secrets removed. */
  readonly message: string;
  readonly exitCode?: number;
}

/** Flink gives a failure no id, so two readings of it are matched by their time. */
export function isSameFailure(a: Pick<Failure, 'at'>, b: Pick<Failure, 'at'>): boolean {
  return Math.abs(a.at - b.at) < 0.5;
}
