import type { Calendar } from '../model/calendar.ts';
import { HOUR, type Timestamp } from '../model/units.ts';
import type { Band } from '../model/usual.ts';
import type { Point } from './series.ts';
import { median, PastHours, startOfHour, WEEK, WEEKS_KEPT } from './weeks.ts';

// The usual rate of an hour is the median of the same hour of the last five weeks. A median passes over an outage and
// the catch-up after it. Each of those weeks is first scaled to the level of the last seven days, which allows for growth.

/** A busy stretch that ends must not look like a drop, so no week is scaled up by more than this. */
const MAX_GROWTH = 2;
const MIN_HOURS_COMPARED = 12;
/** Two normal values differ by this many standard deviations, in the median. */
const MEDIAN_DIFFERENCE = 0.954;
/** Until two weeks can be compared, the noise is taken from neighbouring days. This is for a job that lacks even those. */
const ASSUMED_NOISE = 0.25;
const BAND_DEVIATIONS = 2;
const MIN_BAND = 0.05;
/** Beside an hour with less than this share of its records, an hour may hold the moment at which the input starts or stops. */
const STEEP = 0.6;

/** What is usual for one job's input, as its hours up to `now` tell it. */
export class Baseline {
  /** The standard deviation of the logarithm of an hour's rate. 0.1 is about a tenth up or down. */
  readonly noise: number;
  readonly #past: PastHours;
  readonly #scales: readonly number[];

  constructor(points: readonly Point[], now: Timestamp, calendar: Calendar) {
    const until = startOfHour(now);
    this.#past = new PastHours(points, until, calendar);
    const growth = Array.from({ length: WEEKS_KEPT - 1 }, (_, index) => this.#changes(until, 7 * (index + 1)));
    const scales = growth.map((changes) => Math.min(MAX_GROWTH, Math.exp(median(changes) ?? 0)));
    // The oldest week has left the history before it can be compared.
    this.#scales = [...scales, scales.at(-1) ?? 1];
    const noises = growth.flatMap((changes) => noiseOf(changes) ?? []);
    this.noise = median(noises, 'upper') ?? noiseOf(this.#changes(until, 1)) ?? ASSUMED_NOISE;
  }

  /** It is absent if that hour of the week has never been measured. */
  rateAt(hour: Timestamp): number | undefined {
    const weeks = this.#past.weeksBefore(hour, this.#scales);
    if (weeks.length === 0 || weeks.length > 2) return median(weeks);
    // One or two weeks cannot outvote an odd one, so the last days get a vote too.
    return median([...weeks, median(this.#past.daysBefore(hour)) ?? Infinity]);
  }

  /** The least that the input can be for half of this hour, if the hour is as usual. */
  leastAt(hour: Timestamp): number | undefined {
    const rate = this.rateAt(hour);
    if (rate === undefined) return undefined;
    const [earlier = 0, previous = 0, next = 0, later = 0] = [-2, -1, 1, 2].map(
      (hours) => this.rateAt(hour + hours * HOUR) ?? rate,
    );
    const neighbour = Math.min(previous, next);
    // An hour in a dip may spend one half at the rate around the dip, and the other half far below its mean.
    const around = Math.min(Math.max(earlier, previous), Math.max(next, later));
    return Math.max(0, Math.min(rate, neighbour < STEEP * rate ? neighbour : rate, 2 * rate - around));
  }

  /** The logarithm of the change of each hour of the last week, against `days` before. Hours without records tell none. */
  #changes(until: Timestamp, days: number): number[] {
    const changes: number[] = [];
    for (let hour = until - WEEK; hour < until; hour += HOUR) {
      const rate = this.#past.at(hour);
      const before = rate && this.#past.at(hour - days * 24 * HOUR);
      if (rate && before) changes.push(Math.log(rate / before));
    }
    return changes.length < MIN_HOURS_COMPARED ? [] : changes;
  }
}

function noiseOf(changes: readonly number[]): number | undefined {
  const middle = median(changes) ?? 0;
  const deviation = median(changes.map((change) => Math.abs(change - middle)));
  return deviation === undefined ? undefined : deviation / MEDIAN_DIFFERENCE;
}

export function bandAround(rate: number, noise: number): Band {
  const width = Math.exp(Math.max(MIN_BAND, BAND_DEVIATIONS * noise));
  return { low: rate / width, high: rate * width };
}
