import type { Cluster } from '../model/cluster.ts';
import type { FlinkMetric } from '../model/flow.ts';
import type { Job } from '../model/job.ts';
import { DAY, type FlinkTime, HOUR, MINUTE, type Seconds, type Timestamp } from '../model/units.ts';
import { meanOf, type Point, Series } from './series.ts';
import type { Recorder, Signal } from './signal.ts';
import { SIGNALS, type SignalName } from './signals.ts';

/** A little over two hours, so that the previous hour is always there whole. */
export const MINUTES_KEPT = 128;
export const HOURS_KEPT = (35 * DAY) / HOUR;

/** What a detector sees of one job's past, across its runs. Unmeasured time has no points. */
export interface JobHistory {
  /** The last `span` by the minute, oldest first. It reaches back two hours. */
  minutes(signal: SignalName, span: Seconds, vertexId?: string): Point[];
  /** The last `span` by the hour, oldest first. It reaches back five weeks. */
  hours(signal: SignalName, span: Seconds, vertexId?: string): Point[];
}

/** What the store has kept. A series is named after its signal, followed by `/` and the id if it is of a vertex. */
export interface StoredHistory {
  minutes(jobKey: string): ReadonlyMap<string, Series>;
  hours(jobKey: string, series: string): readonly Point[];
}

/** One series with its previous reading, which is overwritten in place so that recording leaves no garbage behind. */
interface Track {
  readonly minutes: Series;
  /** It is 0 before the first reading of a run. */
  at: FlinkTime;
  value: number;
}

interface Entry {
  readonly tracks: Map<string, Track>;
  /** Of the run that was recorded last. */
  startedAt: FlinkTime;
  recordedAt: Timestamp;
  /** The stored hours that a detector has asked for. They are read again in the next hour. */
  hours?: { readonly hour: number; readonly series: Map<string, Series> };
}

const CATALOGUE: readonly (readonly [string, Signal])[] = Object.entries(SIGNALS);

export const FLINK_METRICS: readonly FlinkMetric[] = CATALOGUE.flatMap(([, { flinkMetric }]) => flinkMetric ?? []);

/** The signals of every job over time, by job key and on the exporter's clock. Minutes are in memory, hours in the store. */
export class History {
  readonly #entries = new Map<string, Entry>();
  readonly #stored: StoredHistory | undefined;

  constructor(stored?: StoredHistory) {
    this.#stored = stored;
  }

  /**
   * Takes in the job's new readings. A counter vouches for all the time since its previous reading. A gauge stands for
   * at most `interval`, so a lost reading leaves a gap.
   */
  record(job: Job, cluster: Cluster, interval: Seconds, now: Timestamp): void {
    const entry = this.#entryOf(job.key, now);
    entry.recordedAt = now;
    if (entry.startedAt !== job.startedAt) for (const track of entry.tracks.values()) track.at = 0;
    entry.startedAt = job.startedAt;

    for (const [signalName, { type, read }] of CATALOGUE) {
      const record: Recorder = (value, at, vertexId) => {
        if (value === undefined || at === undefined || !Number.isFinite(value)) return;
        const name = seriesName(signalName, vertexId);
        if (!entry.tracks.has(name))
          entry.tracks.set(name, trackOf(Series.empty(MINUTE, MINUTES_KEPT, Math.floor(now / MINUTE) - 1)));
        const track = entry.tracks.get(name);
        if (!track || track.at === at) return;
        const span = type === 'counter' ? growthSince(track, at, value) : standsFor(track, at, value, interval);
        if (span) track.minutes.add(span.from - cluster.clockOffset, at - cluster.clockOffset, span.value);
        track.at = at;
        track.value = value;
      };
      read(record, job, cluster);
    }
  }

  of(jobKey: string, now: Timestamp): JobHistory {
    return {
      minutes: (signal, span, vertexId) =>
        this.#entryOf(jobKey, now)
          .tracks.get(seriesName(signal, vertexId))
          ?.minutes.points(now - span, now) ?? [],
      hours: (signal, span, vertexId) => this.#hours(jobKey, seriesName(signal, vertexId), now).points(now - span, now),
    };
  }

  /** What the store is to save. */
  seriesOf(jobKey: string): ReadonlyMap<string, Series> | undefined {
    const tracks = this.#entries.get(jobKey)?.tracks;
    return tracks && new Map(Array.from(tracks, ([name, { minutes }]) => [name, minutes]));
  }

  /** Frees the memory of the jobs and vertices that have had no reading for as long as minutes are kept. */
  forgetIdle(now: Timestamp): void {
    const oldest = now - MINUTES_KEPT * MINUTE;
    for (const [key, { recordedAt, tracks }] of this.#entries) {
      if (recordedAt < oldest) this.#entries.delete(key);
      for (const [name, { minutes }] of tracks) if (minutes.newest * MINUTE < oldest) tracks.delete(name);
    }
  }

  /** Follows a step of the exporter's clock. */
  shift(step: Seconds): void {
    for (const entry of this.#entries.values()) {
      entry.recordedAt += step;
      for (const [name, track] of entry.tracks)
        entry.tracks.set(name, { ...track, minutes: track.minutes.shifted(step) });
    }
  }

  #entryOf(key: string, now: Timestamp): Entry {
    const known = this.#entries.get(key);
    if (known) return known;
    // A series from the future, saved under a wrong clock, would drop every new reading as too old.
    const stored = [...(this.#stored?.minutes(key) ?? [])].filter(([, { newest }]) => (newest - 1) * MINUTE <= now);
    const tracks = new Map(stored.map(([name, minutes]) => [name, trackOf(minutes)]));
    const entry = { tracks, startedAt: 0, recordedAt: now, hours: undefined };
    this.#entries.set(key, entry);
    return entry;
  }

  #hours(key: string, name: string, now: Timestamp): Series {
    const entry = this.#entryOf(key, now);
    const hour = Math.floor(now / HOUR);
    if (entry.hours?.hour !== hour) entry.hours = { hour, series: new Map() };
    let hours = entry.hours.series.get(name);
    if (!hours) {
      hours = Series.empty(HOUR, HOURS_KEPT);
      for (const point of this.#stored?.hours(key, name) ?? []) if (point.at <= now) hours.set(point);
      entry.hours.series.set(name, hours);
    }
    const minutes = entry.tracks.get(name)?.minutes;
    if (minutes) rollUp(minutes, hours);
    return hours;
  }
}

/** Writes the minutes' hours before `until` into `hours`. An hour that is already known from more measured time stays as it is. */
export function rollUp(minutes: Series, hours: Series, until: Timestamp = Infinity): void {
  const newest = Math.floor((minutes.newest * MINUTE) / HOUR) * HOUR;
  for (let at = newest - Math.ceil(MINUTES_KEPT / 60) * HOUR; at <= newest && at < until; at += HOUR) {
    const mean = meanOf(minutes.points(at, at + HOUR - 1));
    const [known] = hours.points(at, at);
    if (mean && mean.measured >= (known?.measured ?? 0)) hours.set({ ...mean, at });
  }
}

function seriesName(signal: string, vertexId: string | undefined): string {
  return vertexId === undefined ? signal : `${signal}/${vertexId}`;
}

function trackOf(minutes: Series): Track {
  return { minutes, at: 0, value: 0 };
}

interface Span {
  readonly from: FlinkTime;
  readonly value: number;
}

/** A counter that fell was reset, and then nobody knows how much it grew. */
function growthSince(previous: Track, at: FlinkTime, value: number): Span | undefined {
  if (previous.at === 0 || value < previous.value || at < previous.at) return undefined;
  return { from: previous.at, value: (value - previous.value) / (at - previous.at) };
}

function standsFor(previous: Track, at: FlinkTime, value: number, interval: Seconds): Span | undefined {
  const from = Math.max(previous.at, at - interval);
  return from < at ? { from, value } : undefined;
}
