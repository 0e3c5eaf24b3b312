import { calendarOf } from '../../src/model/calendar.ts';
import { DAY, HOUR, MINUTE, type Timestamp } from '../../src/model/units.ts';
import type { Noise } from './random.ts';

/** The wall clock at one moment. Day 0 was a Monday. */
export interface LocalTime {
  readonly day: number;
  readonly hour: number;
}

export function localTime(at: Timestamp, timezone: string): LocalTime {
  const hour = calendarOf(timezone).hoursAt(at);
  return { day: Math.round((at - hour * HOUR) / DAY) + 3, hour };
}

/** A job's input without noise, where 1 is its ordinary level. */
export type Rhythm = (time: LocalTime, at: Timestamp) => number;

const isWeekend = ({ day }: LocalTime): boolean => day % 7 >= 5;
const wave = (hour: number, peak: number, depth: number): number =>
  1 + depth * Math.cos(((hour - peak) * Math.PI) / 12);
const isWithin = (hour: number, from: number, length: number): boolean => (hour - from + 48) % 24 < length;

/** Each makes one job's rhythm, with a shape of its own. */
export const RHYTHMS = {
  flat: () => () => 1,
  daily(noise) {
    const [peak, depth] = [noise.between(10, 22, 0), noise.between(0.3, 0.9, 1)];
    return ({ hour }) => wave(hour, peak, depth);
  },
  office(noise) {
    const [opens, length, rest] = [noise.between(7, 10, 0), noise.between(8, 11, 1), noise.between(0.01, 0.1, 2)];
    return (time) =>
      !isWeekend(time) && isWithin(time.hour, opens + 0.1 * noise.normal(time.day, 1), length) ? 1 : rest;
  },
  nightly_pause(noise) {
    const [begins, length] = [noise.between(0.5, 3, 0), noise.between(0.5, 6, 1)];
    return ({ day, hour }) =>
      isWithin(hour, begins + 0.08 * noise.normal(day, 1), length + 0.08 * noise.normal(day, 2)) ? 0 : 1;
  },
  hourly_batches(noise) {
    const [offset, length] = [noise.between(0, HOUR, 0), noise.between(4, 15, 1) * MINUTE];
    const between = noise.uniform(2) < 0.5 ? 0 : 0.03;
    return (_, at) => {
      const late = noise.between(0, 5 * MINUTE, Math.floor((at - offset) / HOUR), 1);
      const since = ((at - offset) % HOUR) - late;
      return since >= 0 && since < length ? HOUR / length : between;
    };
  },
  weekly(noise) {
    const [peak, weekend] = [noise.between(10, 20, 0), noise.uniform(1) < 0.3 ? 0 : noise.between(0.1, 2, 2)];
    return (time) => wave(time.hour, peak, 0.5) * (isWeekend(time) ? weekend : 1);
  },
} as const satisfies Record<string, (noise: Noise) => Rhythm>;
