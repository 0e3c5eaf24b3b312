import { MINUTES_KEPT, rollUp } from '../history/history.ts';
import { type Point, Series } from '../history/series.ts';
import type { KeyMerge } from '../model/job.ts';
import { DAY, HOUR, MINUTE } from '../model/units.ts';
import type { Connection } from './sqlite.ts';

// A row holds the bytes of one `Series`: a signal's latest minutes, or its hours of one day in UTC. Hours are worked
// out from the minutes and replaced whole, so saving twice counts nothing twice. A row of the wrong size is passed over.

const HOURS_PER_DAY = DAY / HOUR;

export function saveMinutes(connection: Connection, jobKey: string, all: ReadonlyMap<string, Series>): void {
  for (const [name, { newest, bytes }] of all) {
    const sql = `INSERT INTO history_minutes (job_key, series, newest, slots) VALUES (?1, ?2, ?3, ?4)
      ON CONFLICT DO UPDATE SET newest = ?3, slots = ?4`;
    connection.run(sql, jobKey, name, newest, bytes);
  }
}

export function saveHours(connection: Connection, jobKey: string, all: ReadonlyMap<string, Series>): void {
  for (const [name, minutes] of all) {
    for (const day of new Set(
      [minutes.newest - MINUTES_KEPT + 1, minutes.newest].map((slot) => Math.floor((slot * MINUTE) / DAY)),
    )) {
      const [row] = connection.rows(
        'SELECT slots FROM history_hours WHERE day = ? AND job_key = ? AND series = ?',
        day,
        jobKey,
        name,
      );
      const hours = hoursOfDay(day, row?.slots) ?? Series.empty(HOUR, HOURS_PER_DAY, lastHourOf(day));
      rollUp(minutes, hours, (day + 1) * DAY);
      if (hours.points().length > 0)
        connection.run(
          'REPLACE INTO history_hours (day, job_key, series, slots) VALUES (?, ?, ?, ?)',
          day,
          jobKey,
          name,
          hours.bytes,
        );
    }
  }
}

export function storedMinutes(connection: Connection, jobKey: string): Map<string, Series> {
  const all = new Map<string, Series>();
  for (const { series, newest, slots } of connection.rows(
    'SELECT series, newest, slots FROM history_minutes WHERE job_key = ?',
    jobKey,
  )) {
    const minutes = Series.from(slots, MINUTE, MINUTES_KEPT, Number(newest));
    if (minutes) all.set(String(series), minutes);
  }
  return all;
}

/** The table is ordered by day, so that the old days can go cheaply. This names each day that it has. */
const EVERY_DAY = `day IN (WITH RECURSIVE days (day) AS (SELECT min(day) FROM history_hours
  UNION ALL SELECT (SELECT min(day) FROM history_hours WHERE day > days.day) FROM days WHERE day IS NOT NULL) SELECT day FROM days)`;

export function storedHours(connection: Connection, jobKey: string, series: string): Point[] {
  const sql = `SELECT day, slots FROM history_hours WHERE ${EVERY_DAY} AND job_key = ? AND series = ? ORDER BY day`;
  return connection
    .rows(sql, jobKey, series)
    .flatMap(({ day, slots }) => hoursOfDay(Number(day), slots)?.points() ?? []);
}

/** Where both jobs have a day, that of `to` stays. Adding them up would count twice what both measured. */
export function mergeHistory(connection: Connection, { from, to }: KeyMerge): void {
  connection.run(`UPDATE OR IGNORE history_hours SET job_key = ? WHERE ${EVERY_DAY} AND job_key = ?`, to, from);
}

function hoursOfDay(day: number, slots: unknown): Series | undefined {
  return Series.from(slots, HOUR, HOURS_PER_DAY, lastHourOf(day));
}

function lastHourOf(day: number): number {
  return (day + 1) * HOURS_PER_DAY - 1;
}
