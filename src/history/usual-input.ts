import { calendarOf } from '../model/calendar.ts';
import { HOUR, MINUTE, type Seconds, type Timestamp } from '../model/units.ts';
import type { UsualInput } from '../model/usual.ts';
import { Baseline, bandAround } from './baseline.ts';
import type { JobHistory } from './history.ts';
import { meanOf } from './series.ts';
import type { LongHistory } from './summaries.ts';
import { startOfHour, WEEK, WEEKS_KEPT } from './weeks.ts';

/** The current rate is the mean over this time. */
const SMOOTHING: Seconds = 10 * MINUTE;
/** With fewer records due in that time, chance alone can make a drop. */
const MIN_RECORDS = 50;
/** Normal noise goes this many standard deviations down in fewer than one hour of a million. */
const NOISE_DEVIATIONS = 5;
/** Above this share of the usual, nobody asks whether the input is in a lull between two batches. */
const LULL = 0.6;
const NEARLY_AN_HOUR = 55 * MINUTE;
/** A summary is replaced within the hour, so it is used in the hour in which it was made and in the next. */
const HOURS_AHEAD = [0, HOUR];

interface ComingHours {
  readonly from: Timestamp;
  readonly noise: number;
  /** For each of `HOURS_AHEAD`: the usual rate and the least, or NaN. */
  readonly rates: readonly number[];
}

/** The job's weeks, from which a page can also tell what was usual at an earlier hour. While it learns, this is when it will know. */
export function baselineOf({ hours, now }: LongHistory, timezone: string): Baseline | Timestamp {
  const points = hours('records_in', WEEKS_KEPT * WEEK);
  const knownAt = (points[0]?.at ?? startOfHour(now)) + WEEK;
  return startOfHour(now) + HOUR < knownAt ? knownAt : new Baseline(points, now, calendarOf(timezone));
}

function comingHours(past: LongHistory, timezone: string): ComingHours | Timestamp {
  const baseline = baselineOf(past, timezone);
  if (typeof baseline === 'number') return baseline;
  const from = startOfHour(past.now);
  const rates = HOURS_AHEAD.flatMap((ahead) => [baseline.rateAt(from + ahead), baseline.leastAt(from + ahead)]);
  return { from, noise: baseline.noise, rates: rates.map((rate) => rate ?? Number.NaN) };
}

/** It is absent while the summary is not there, and at an hour of the week that has never been measured. */
export function compareWithUsual(history: JobHistory, now: Timestamp, timezone: string): UsualInput | undefined {
  const coming = history.summary(comingHours, timezone);
  if (coming === undefined) return undefined;
  if (typeof coming === 'number') return { learning: true, until: coming };
  const index = 2 * Math.floor((now - coming.from) / HOUR);
  const usual = coming.rates[index] ?? Number.NaN;
  const least = coming.rates[index + 1] ?? 0;
  if (Number.isNaN(usual)) return undefined;

  const recent = meanOf(history.minutes('records_in', SMOOTHING));
  const rate = recent && recent.measured >= SMOOTHING / 2 ? recent.value : undefined;
  const { low, high } = bandAround(usual, coming.noise);
  return {
    learning: false,
    low,
    high,
    rate,
    share: rate === undefined || least * SMOOTHING < MIN_RECORDS ? undefined : shareOf(history, now, rate, least),
    noiseFloor: Math.exp(-NOISE_DEVIATIONS * coming.noise),
    when: calendarOf(timezone).hourOfWeekAt(now),
  };
}

/** Input that comes in batches is low for most of each hour. If it was also low an hour ago, the whole hour counts. */
function shareOf(history: JobHistory, now: Timestamp, rate: number, least: number): number | undefined {
  if (rate >= LULL * least) return rate / least;
  const minutes = history.minutes('records_in', HOUR + SMOOTHING);
  const anHourAgo = meanOf(minutes.filter(({ at }) => at < now - HOUR));
  if (anHourAgo && anHourAgo.value >= LULL * least) return rate / least;
  const lastHour = meanOf(minutes.filter(({ at }) => at >= now - HOUR));
  return lastHour && lastHour.measured >= NEARLY_AN_HOUR ? lastHour.value / least : undefined;
}
