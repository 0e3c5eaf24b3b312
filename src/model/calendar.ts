import { DAY, HOUR, MINUTE, type Seconds, type Timestamp } from './units.ts';

/** Every time zone's hours begin, and its clocks change, on a quarter hour of UTC. */
const QUARTER = 15 * MINUTE;
const MAX_ZONE_OFFSET = 14 * HOUR;
const QUARTERS_CACHED = 50_000;

export interface LocalHour {
  /** YYYY-MM-DD. */
  readonly date: string;
  /** By the wall clock, from 0 to 23. When clocks go back, one of them lasts twice as long. */
  readonly hour: number;
}

interface Quarter extends LocalHour {
  readonly minute: number;
  readonly weekday: string;
  readonly hourOfWeek: string;
}

const NAMED_HOURS: Readonly<Record<string, string>> = { '00': 'midnight', '12': 'noon' };

/** The days and hours of one time zone. */
export class Calendar {
  readonly timezone: string;
  readonly #format: Intl.DateTimeFormat;
  readonly #quarters = new Map<number, Quarter>();

  constructor(timezone: string) {
    this.timezone = timezone;
    const two = '2-digit';
    const parts = { year: 'numeric', month: two, day: two, hour: two, minute: two, hourCycle: 'h23' } as const;
    this.#format = new Intl.DateTimeFormat('en-US', { ...parts, weekday: 'long', timeZone: timezone });
  }

  dateAt(at: Timestamp): string {
    return this.#quarterAt(at).date;
  }

  /** 8.5 is half past eight. */
  hoursAt(at: Timestamp): number {
    const { hour, minute } = this.#quarterAt(at);
    return hour + (minute * MINUTE + (at % QUARTER)) / HOUR;
  }

  /** As in `a Tuesday at noon`, or `a Friday at 07:00`. */
  hourOfWeekAt(at: Timestamp): string {
    return this.#quarterAt(at).hourOfWeek;
  }

  /** In English, as in `Tuesday`. */
  weekdayAt(at: Timestamp): string {
    return this.#quarterAt(at).weekday;
  }

  startOfDay(at: Timestamp): Timestamp {
    const date = this.dateAt(at);
    let start = at - (at % QUARTER);
    while (this.dateAt(start - QUARTER) === date) start -= QUARTER;
    return start;
  }

  startOf(date: string): Timestamp {
    return this.#firstAround(Date.parse(date) / 1000, (each) => each >= date);
  }

  endOf(date: string): Timestamp {
    return this.#firstAround(Date.parse(date) / 1000 + DAY, (each) => each > date);
  }

  /** Cuts a span where the hour changes. There is always at least one piece. */
  split(from: Timestamp, to: Timestamp): (LocalHour & { seconds: Seconds; until: Timestamp })[] {
    const pieces: (LocalHour & { seconds: Seconds; until: Timestamp })[] = [];
    let at = Math.min(from, to);
    do {
      const { date, hour } = this.#quarterAt(at);
      const until = Math.min(to, (Math.floor(at / QUARTER) + 1) * QUARTER);
      const last = pieces.at(-1);
      if (last?.hour === hour && last.date === date) Object.assign(last, { seconds: last.seconds + until - at, until });
      else pieces.push({ date, hour, seconds: until - at, until });
      at = until;
    } while (at < to);
    return pieces;
  }

  /** Returns the first time around this midnight of UTC whose date passes the test. */
  #firstAround(midnight: Timestamp, test: (date: string) => boolean): Timestamp {
    let at = midnight - MAX_ZONE_OFFSET;
    while (at < midnight + MAX_ZONE_OFFSET && !test(this.dateAt(at))) at += QUARTER;
    return at;
  }

  #quarterAt(at: Timestamp): Quarter {
    const index = Math.floor(at / QUARTER);
    const known = this.#quarters.get(index);
    if (known) return known;
    const parts = this.#format.formatToParts(index * QUARTER * 1000);
    const {
      year,
      month,
      day,
      hour = '',
      minute,
      weekday = '',
    } = Object.fromEntries(parts.map(({ type, value }) => [type, value]));
    const hourOfWeek = `a ${weekday} at ${NAMED_HOURS[hour] ?? `${hour}:00`}`;
    const quarter = {
      date: `${year}-${month}-${day}`,
      hour: Number(hour),
      minute: Number(minute),
      weekday,
      hourOfWeek,
    };
    if (this.#quarters.size >= QUARTERS_CACHED) this.#quarters.clear();
    this.#quarters.set(index, quarter);
    return quarter;
  }
}

let latest: Calendar | undefined;

/** A calendar is slow to make and keeps a cache, so those who ask about the same zone share one. */
export function calendarOf(timezone: string): Calendar {
  if (latest?.timezone !== timezone) latest = new Calendar(timezone);
  return latest;
}
