import { calendarOf } from '../model/calendar.ts';
import { HOUR, MINUTE, type Seconds, type Timestamp } from '../model/units.ts';
import type { JobHistory } from './history.ts';
import { meanOf, type Point } from './series.ts';
import type { LongHistory } from './summaries.ts';
import { median, PastHours, startOfHour, WEEK, WEEKS_KEPT } from './weeks.ts';

// A pause signal holds how long its counter had stood still, at most, in each hour. For an input that sleeps from
// midnight to six, that is one hour in the first hour of the night, and six hours in the last. So a stop at noon is
// unusual at once, and a night that does not end is unusual once it has lasted for longer than six hours.

const RATE_OF = { input_pause: 'records_in', source_pause: 'source_records', output_pause: 'records_out' } as const;
export type PauseSignal = keyof typeof RATE_OF;

/** Where records come at random, the longest pause of an hour varies by their mean distance. Ten times that is very rare. */
const VARIATIONS = 10;
/** A silence in which fewer records were due may be chance. */
const MIN_RECORDS_DUE = 15;
/** A pause is usual from its third day on. */
const MIN_DAYS = 2;
const AROUND = [-HOUR, 0, HOUR];

export interface Pause {
  readonly lasted: Seconds;
  /** A pause may last this long at this hour of the week. It is 0 where there is usually none. */
  readonly usual: Seconds;
}

/** The pause that is going on. Ask only about a job that is silent, since this may read the store. */
export function currentPause(history: JobHistory, signal: PauseSignal, timezone: string, vertexId?: string): Pause {
  const latest = history.minutes(signal, 2 * MINUTE, vertexId).at(-1);
  if (!latest) return { lasted: 0, usual: 0 };
  const { from, pauses } = history.summaryNow(comingPauses, signal, timezone, vertexId);
  return { lasted: latest.value, usual: pauses[latest.at < from + HOUR ? 0 : 1] ?? 0 };
}

function comingPauses(
  { hours, now }: LongHistory,
  signal: PauseSignal,
  timezone: string,
  vertexId?: string,
): { from: Timestamp; pauses: Seconds[] } {
  const rates = hours(RATE_OF[signal], WEEKS_KEPT * WEEK, vertexId);
  const points = joinedUp(hours(signal, WEEKS_KEPT * WEEK, vertexId), rates);
  const from = startOfHour(now);
  const until = Math.min(from, startOfSilence(points));
  const past = new PastHours(points, until, calendarOf(timezone));
  const rate = meanOf(rates.filter(({ at }) => at >= until - WEEK && at + HOUR <= until))?.value;
  const byChance = rate ? MIN_RECORDS_DUE / rate : 0;
  return { from, pauses: [from, from + HOUR].map((hour) => Math.max(Math.floor(byChance), usualPause(past, hour))) };
}

/** A redeployment, or a restart of the exporter, counts a pause from 0 again. Hours without a record show that it went on. */
function joinedUp(pauses: readonly Point[], rates: readonly Point[]): Point[] {
  const silent = new Set(rates.flatMap(({ at, value }) => (value === 0 ? at : [])));
  const joined: Point[] = [];
  for (const [index, point] of pauses.entries()) {
    const [before, counted] = [joined.at(-1), pauses[index - 1]?.value ?? 0];
    if (before?.at !== point.at - HOUR || !silent.has(before.at)) joined.push(point);
    else {
      const longer = silent.has(point.at) ? point.measured : Math.max(0, point.value - counted);
      joined.push({ ...point, value: Math.max(point.value, before.value + longer) });
    }
  }
  return joined;
}

/** The pause that is going on is left out of the past, or a job that has been dead for days would make that usual. */
function startOfSilence(points: readonly Point[]): Timestamp {
  const last = points.at(-1);
  return last ? last.at + last.measured - last.value : 0;
}

/** The hours on both sides count too, since a pause does not begin or end at the same minute each time. */
function usualPause(past: PastHours, hour: Timestamp): Seconds {
  const longest = Math.max(...AROUND.map((offset) => typicalPause(past, hour + offset)));
  return longest > 0 ? longest + VARIATIONS * variationOf(past, hour) : 0;
}

function typicalPause(past: PastHours, hour: Timestamp): Seconds {
  const weeks = past.weeksBefore(hour);
  const days = past.daysBefore(hour);
  // One or two weeks cannot outvote an odd one, so the last days get a vote too.
  const vote = weeks.length <= 2 && days.length >= MIN_DAYS ? (median(days) ?? []) : [];
  return median(weeks.concat(vote), 'upper') ?? 0;
}

/** By how much the pauses at this time of day differ from those of the week before or, at first, of the day before. */
function variationOf(past: PastHours, hour: Timestamp): Seconds {
  const differences = (apart: number): number[] =>
    AROUND.flatMap((offset) =>
      [1, 2, 3, 4, 5, 6, 7].flatMap((days) => {
        const [later, earlier] = [days, days + apart].map((each) => past.before(hour + offset, each));
        return later === undefined || earlier === undefined ? [] : Math.abs(later - earlier);
      }),
    );
  const byWeek = differences(7);
  return median(byWeek.length >= 3 * AROUND.length ? byWeek : differences(1)) ?? 0;
}
