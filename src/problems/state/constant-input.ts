import type { Point } from '../../history/series.ts';
import { DAY, HOUR, type Timestamp } from '../../model/units.ts';

// A state with a TTL holds the input of its last hours, so it falls at every weekend and rises with the business.
// That hides a slow leak, or looks like one. This file finds that part of the state from how the daily means move
// together, and takes its ups and downs away.

/** The TTLs that are tried, in hours. */
const LENGTHS = [1, 4, 8, 12, 18, 24, 36, 48, 72, 96, 132, 168];
const HOURS_A_DAY = DAY / HOUR;
/** With fewer days, some TTL would fit by chance. */
const MIN_DAYS = 7;
/** The input must explain this share of how the state changes from day to day. */
const MIN_FIT = 0.6;

interface Fit {
  /** The mean rate over the TTL before each hour. */
  readonly rates: readonly number[];
  /** Bytes of state for each record a second. */
  readonly slope: number;
  readonly explained: number;
}

/** The hours of the state as they would be if the input never changed. It returns `state` itself if that does not follow the input. */
export function atConstantInput(state: readonly Point[], input: readonly Point[], end: Timestamp): readonly Point[] {
  const days = Math.floor((end - (state[0]?.at ?? end)) / DAY);
  if (days < MIN_DAYS || input.length === 0) return state;
  const start = state[0]?.at ?? end;
  const indexOf = (at: Timestamp): number => Math.round((at - start) / HOUR);
  const byHour = (points: readonly Point[], missing: number): number[] => {
    const values = Array<number>(indexOf(end) + 1).fill(missing);
    for (const { at, value } of points) if (at >= start && at <= end) values[indexOf(at)] = value;
    return values;
  };
  const usualRate = meanOfKnown(input.map(({ value }) => value));
  const hourlyRates = byHour(input, usualRate);
  const sizeSteps = dailySteps(byHour(state, Number.NaN), days);

  let best: Fit | undefined;
  for (const length of LENGTHS.filter((hours) => 3 * hours <= days * HOURS_A_DAY)) {
    const rates = movingMeans(hourlyRates, length, usualRate);
    const fit = { rates, ...regress(sizeSteps, dailySteps(rates, days)) };
    if (fit.slope > 0 && fit.explained > (best?.explained ?? MIN_FIT)) best = fit;
  }
  if (!best) return state;
  const { rates, slope } = best;
  return state.map((point) => ({
    ...point,
    value: Math.max(0, point.value - slope * ((rates[indexOf(point.at)] ?? usualRate) - usualRate)),
  }));
}

/** The hours before the first are taken to have had the rate `earlier`. */
function movingMeans(values: readonly number[], length: number, earlier: number): number[] {
  let total = earlier * length;
  return values.map((value, index) => {
    const before = total;
    total += value - (values[index - length] ?? earlier);
    return (before + total) / 2 / length;
  });
}

/** The change from each day's mean to the next, for the days before the running hour. A day with no reading gives NaN. */
function dailySteps(hours: readonly number[], days: number): number[] {
  const first = hours.length - 1 - days * HOURS_A_DAY;
  const means = Array.from({ length: days }, (_, day) =>
    meanOfKnown(hours.slice(first + day * HOURS_A_DAY, first + (day + 1) * HOURS_A_DAY)),
  );
  return means.slice(1).map((value, day) => value - (means[day] ?? 0));
}

/** The least-squares line. A steady leak adds the same to every step, so it does not change the slope. */
function regress(ys: readonly number[], xs: readonly number[]): Omit<Fit, 'rates'> {
  const [meanY, meanX] = [meanOfKnown(ys), meanOfKnown(xs)];
  let [xx, xy, yy] = [0, 0, 0];
  for (const [index, y] of ys.entries()) {
    if (Number.isNaN(y)) continue;
    const [dx, dy] = [(xs[index] ?? 0) - meanX, y - meanY];
    xx += dx * dx;
    xy += dx * dy;
    yy += dy * dy;
  }
  return { slope: xy / xx, explained: (xy * xy) / (xx * yy) };
}

function meanOfKnown(values: readonly number[]): number {
  let [total, count] = [0, 0];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    total += value;
    count++;
  }
  return total / count;
}
