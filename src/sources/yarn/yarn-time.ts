import { MINUTE, type Timestamp } from '../../model/units.ts';
import { toSeconds, toTimestamp } from '../../parsing/tolerant.ts';
import { field } from './shapes.ts';

/** From Hadoop 3.4 the ResourceManager can serve a listing from a cache, by default for 30 s. */
const MAX_REPLY_AGE = MINUTE;

/**
 * Reads the ResourceManager's clock from unparsed applications: a live one's start plus its elapsed time is the moment
 * when its row was written. `elapsedTime` stays out of `Application`, which would otherwise differ in every listing.
 */
export function timeOfRows(rows: readonly unknown[]): Timestamp | undefined {
  let latest = 0;
  for (const row of rows) {
    // ACLs blank both figures to zero.
    const startedAt = toTimestamp(field(row, 'startedTime'));
    const elapsed = toSeconds(field(row, 'elapsedTime'));
    const isLive = toSeconds(field(row, 'finishedTime')) === 0;
    if (isLive && startedAt !== undefined && elapsed !== undefined) latest = Math.max(latest, startedAt + elapsed);
  }
  return latest || undefined;
}

/**
 * The rows are the better evidence, because the `Date` header may come from a gateway with a clock of its own. A header
 * that is only a little later than the rows shows the same clock, and rows that came from the cache.
 */
export function yarnTime(byRows: Timestamp | undefined, byHeader: Timestamp | undefined): Timestamp | undefined {
  if (byRows === undefined || byHeader === undefined) return byRows ?? byHeader;
  return byHeader > byRows && byHeader - byRows <= MAX_REPLY_AGE ? byHeader : byRows;
}
