import type { Calendar } from '../model/calendar.ts';
import { DAY, HOUR, MINUTE, type Seconds, type Timestamp } from '../model/units.ts';
import type { Point } from './series.ts';

export const WEEK: Seconds = 7 * DAY;
export const WEEKS_KEPT = 5;
/** An hour that was measured for less says too little about the rest of it. */
const MIN_MEASURED = 20 * MINUTE;

export function startOfHour(at: Timestamp): Timestamp {
  return Math.floor(at / HOUR) * HOUR;
}

/** Of an even number of values, it takes the lower or the upper of the two in the middle. */
export function median(values: readonly number[], side: 'lower' | 'upper' = 'lower'): number | undefined {
  return Float64Array.from(values).sort()[(values.length - (side === 'lower' ? 1 : 0)) >> 1];
}

/** The hours of one signal, looked up by the time that the wall clock showed on earlier days. */
export class PastHours {
  readonly #calendar: Calendar;
  readonly #first: Timestamp;
  readonly #values: Float64Array;

  /** It leaves out the hours from `until` on. */
  constructor(points: readonly Point[], until: Timestamp, calendar: Calendar) {
    this.#calendar = calendar;
    this.#first = points[0]?.at ?? until;
    this.#values = new Float64Array(Math.max(0, Math.floor((until - this.#first) / HOUR))).fill(Number.NaN);
    for (const { at, value, measured } of points)
      if (measured >= MIN_MEASURED && at + HOUR <= until) this.#values[(at - this.#first) / HOUR] = value;
  }

  at(hour: Timestamp): number | undefined {
    const value = this.#values[Math.round((hour - this.#first) / HOUR)];
    return Number.isNaN(value) ? undefined : value;
  }

  /** The hour in which the wall clock showed the same, also if the clocks have changed since. */
  before(hour: Timestamp, days: number): number | undefined {
    const then = hour - days * DAY;
    const change = ((this.#calendar.hoursAt(hour) - this.#calendar.hoursAt(then) + 36) % 24) - 12;
    return this.at(then + change * HOUR);
  }

  /** The same hour of the earlier weeks, each multiplied by its entry of `scales`, of which the first is last week's. */
  weeksBefore(hour: Timestamp, scales: readonly number[] = []): number[] {
    const values: number[] = [];
    for (let weeks = 1; weeks <= WEEKS_KEPT; weeks++) {
      const value = this.before(hour, 7 * weeks);
      if (value !== undefined) values.push(value * (scales[weeks - 1] ?? 1));
    }
    return values;
  }

  /** The same hour of the last seven days. */
  daysBefore(hour: Timestamp): number[] {
    return [1, 2, 3, 4, 5, 6, 7].flatMap((days) => this.before(hour, days) ?? []);
  }
}
