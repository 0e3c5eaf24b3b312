import type { VertexFlow } from '../../model/flow.ts';
import { MINUTE, type Timestamp } from '../../model/units.ts';

/** A backlog moves up and down from reading to reading, so a trend takes this long to call. */
const TREND_TIME = 5 * MINUTE;
const CLEARLY_LESS = 0.99;

/** Adds what only a comparison with the reading before can show. */
export function withHistory(
  flow: VertexFlow,
  before: VertexFlow | undefined,
  readRate: number | undefined,
  now: Timestamp,
): VertexFlow {
  const arrived = before !== undefined && (flow.recordsIn ?? 0) > (before.recordsIn ?? Infinity);
  const stands = flow.inputWatermark !== undefined && flow.inputWatermark.min === before?.inputWatermark?.min;
  return {
    readRate,
    recordsMovedAt: arrived ? now : before?.recordsMovedAt,
    watermarkStuckSince: stands ? (before?.watermarkStuckSince ?? (arrived ? now : undefined)) : undefined,
    backlogMark: markOf(flow.pendingRecords, before, now),
    outliers: before?.outliers,
    ...flow,
  };
}

function markOf(
  records: number | undefined,
  before: VertexFlow | undefined,
  now: Timestamp,
): VertexFlow['backlogMark'] {
  if (!records) return undefined;
  const mark = before?.backlogMark;
  if (!mark) return { records, at: now, shrinking: false };
  // Against the peak since the mark, so that a backlog that has turned round is seen to shrink at once.
  if (records < mark.records * CLEARLY_LESS) return { records, at: now, shrinking: true };
  const shrinking =
    records < (before?.pendingRecords ?? 0) ||
    (mark.shrinking && records <= mark.records && now - mark.at < TREND_TIME);
  return { records: Math.max(records, mark.records), at: mark.at, shrinking };
}
