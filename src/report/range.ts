import type { Calendar } from '../model/calendar.ts';
import { addDays, checkDate, isDate } from '../model/dates.ts';
import type { ReportQuery } from '../model/report.ts';
import type { Timestamp } from '../model/units.ts';
import { UserError } from '../model/user-error.ts';

/** A range as the stored days see it. The hours are by the wall clock: 8.5 is half past eight. */
export interface Days {
  readonly date: string;
  readonly fromHour: number;
  readonly lastDate: string;
  readonly toHour: number;
}

/** It includes `from` and excludes `to`. */
export interface Range extends Days {
  readonly from: Timestamp;
  readonly to: Timestamp;
}

const TIME = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

/** Without `to`, a range ends with today. Without `from`, it begins on its last day. */
export function rangeOf(query: ReportQuery, calendar: Calendar, now: Timestamp): Range {
  if (query.date !== undefined) {
    if ((query.from ?? query.to) !== undefined) throw new UserError('Give either a date, or from and to.');
    checkDate(query.date);
  }
  const today = calendar.dateAt(now);
  const last = parseBound(query.date ?? query.to ?? today);
  const to = typeof last === 'string' ? calendar.endOf(last) : last;
  const lastDate = typeof last === 'string' ? last : calendar.dateAt(last - 0.001);
  const first = parseBound(query.date ?? query.from ?? lastDate);
  const from = typeof first === 'string' ? calendar.startOf(first) : first;
  const date = typeof first === 'string' ? first : calendar.dateAt(first);
  if (from >= to && query.from !== undefined)
    throw new UserError(
      `The range from ${query.from} to ${query.to ?? 'today'} is empty. It must end after it begins.`,
    );
  const fromHour = typeof first === 'string' ? 0 : calendar.hoursAt(from);
  const toHour = typeof last === 'string' || calendar.dateAt(to) !== lastDate ? 24 : calendar.hoursAt(to);
  return { from, to, date, fromHour, lastDate, toHour };
}

/** A range that may be open at either end. */
export function boundsOf(
  query: Pick<ReportQuery, 'from' | 'to'>,
  calendar: Calendar,
): Partial<Pick<Range, 'from' | 'to'>> {
  const [first, last] = [query.from, query.to].map((text) => (text === undefined ? undefined : parseBound(text)));
  return {
    from: typeof first === 'string' ? calendar.startOf(first) : first,
    to: typeof last === 'string' ? calendar.endOf(last) : last,
  };
}

/** A time without a zone is refused, since it is ambiguous when clocks go back. */
function parseBound(text: string): string | Timestamp {
  if (isDate(text)) return text;
  // A plus sign that was not escaped in a URL arrives as a space.
  const time = text.replace(/(?<=:\d\d(?:\.\d+)?) (?=\d\d:\d\d$)/, '+');
  const at = isDate(TIME.exec(time)?.[1] ?? '') ? Date.parse(time) / 1000 : Number.NaN;
  if (at >= 0) return at;
  throw new UserError(
    `${JSON.stringify(text)} is not a date or a time. Write it like 2026-01-31, or like 2026-01-31T08:00Z or 2026-01-31T16:00+08:00.`,
  );
}

/** The same hours on the clock, some days earlier. */
export function daysBefore({ date, fromHour, lastDate, toHour }: Days, days: number): Days {
  return { date: addDays(date, -days), fromHour, lastDate: addDays(lastDate, -days), toHour };
}
