import type { Retention } from './checkpoints.ts';
import type { Outcome } from './target.ts';
import type { FlinkTime } from './units.ts';

export interface RestorePoint {
  readonly kind: 'checkpoint' | 'savepoint';
  /** Absent for a checkpoint that lived only in the JobManager's memory. */
  readonly path?: string;
  /** For the point that a job was started from, Flink gives only the time of the restore. */
  readonly completedAt: FlinkTime;
  /** Flink said that it deleted it. */
  readonly discarded: boolean;
  /** The job was started from it and did not write it, so the job's retention does not apply. */
  readonly inherited: boolean;
}

export interface RestoreState {
  /** Newest first: the latest checkpoint and a few savepoints. */
  readonly points: readonly RestorePoint[];
  /** Read after the job had ended, so nothing newer exists. */
  readonly final: boolean;
  readonly retention?: Retention;
}

export const NO_RESTORE_POINTS: RestoreState = { points: [], final: false };

export type Certainty = 'final' | 'last_seen' | 'discarded';

/** `outcome` is how the job ended, if it has. */
export function certaintyOf(point: RestorePoint, state: RestoreState, outcome: Outcome | undefined): Certainty {
  if (point.discarded || point.path === undefined) return 'discarded';
  const ownCheckpoint = point.kind === 'checkpoint' && !point.inherited;
  if (ownCheckpoint && !survives(state.retention, outcome)) return 'discarded';
  return state.final ? 'final' : 'last_seen';
}

function survives(retention: Retention | undefined, outcome: Outcome | undefined): boolean {
  if (outcome === 'finished') return false;
  if (outcome === 'cancelled') return retention === 'always' || retention === undefined;
  if (outcome === 'failed') return retention !== 'none';
  return true;
}
