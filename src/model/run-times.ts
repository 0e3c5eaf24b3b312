import type { StoredRun } from './archive.ts';
import type { Timestamp } from './units.ts';

type Times = Pick<StoredRun, 'clockOffset' | 'startedAt' | 'end' | 'seenAt' | 'droppedAt'>;

/** By the exporter's clock. */
export function startOf({ startedAt, clockOffset }: Times): Timestamp {
  return startedAt - clockOffset;
}

/**
 * By the exporter's clock, and infinite while the run is live. A run whose end was noticed only after an outage may
 * have ended at any time since it was last seen.
 */
export function endOf({ end, clockOffset, droppedAt, seenAt = Infinity }: Times): Timestamp {
  if (!end) return droppedAt === undefined ? Infinity : Math.min(droppedAt, seenAt);
  return Math.min(end.at - clockOffset, end.outcome === 'vanished' ? seenAt : Infinity);
}
