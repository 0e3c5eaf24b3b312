import type { Reply } from '../http/exchange.ts';
import { CLOCK_TOLERANCE } from '../model/source.ts';
import type { Seconds, Timestamp } from '../model/units.ts';

// A source stamps its times by its own clock, and every time in a `ListingRequest` or `Target` is on the exporter's.
// So each listing measures the offset, the source's clock minus the exporter's, and converts in both directions.

/**
 * Chooses the offset to convert with. A new offset changes every target of the source, so the last one stays until a
 * measurement clearly contradicts it.
 */
export function steadyOffset(measured: Seconds | undefined, last: Seconds = 0): Seconds {
  if (measured === undefined || Math.abs(measured - last) <= CLOCK_TOLERANCE) return last;
  return Math.abs(measured) < CLOCK_TOLERANCE ? 0 : Math.round(measured);
}

/** Reads the server's clock from the `Date` header. */
export function serverTimeOf({ headers: { date } }: Reply): Timestamp | undefined {
  // An obsolete form of the header names no time zone, and would be parsed as local time.
  const milliseconds = typeof date === 'string' && date.endsWith(' GMT') ? Date.parse(date) : Number.NaN;
  return milliseconds > 0 ? milliseconds / 1000 : undefined;
}

export function toExporterTime(time: Timestamp | undefined, offset: Seconds): Timestamp | undefined {
  return time === undefined ? undefined : time - offset;
}
