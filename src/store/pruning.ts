import { MAX_RETENTION } from '../history/signal.ts';
import { DAYS_KEPT } from '../model/archive.ts';
import { addDays } from '../model/dates.ts';
import { DAY, MINUTE, type Timestamp } from '../model/units.ts';
import { packDowntime } from './incidents/downtime-rows.ts';
import { pruneRunningTime } from './running-rows.ts';
import type { Connection } from './sqlite.ts';

const DROPPED_RUNS_KEPT = 30 * DAY;
/** This is long enough for yesterday's report to compare every job with the week before. */
const DAYS_WITH_EVERY_JOB = 9;
const JOBS_OF_AN_OLD_DAY = 100;
/** This is long enough for the report on a quarter. */
const DAYS_WITH_INVENTORY = 100;
const ROWS_PER_STEP = 500;
const STRETCHES_PER_INCIDENT = 5;

export interface MaxRows {
  readonly events: number;
  readonly incidents: number;
}

const KEYS_BY_TABLE = {
  days: 'date',
  day_owners: 'date, owner',
  day_coverage: 'date, owner',
  day_jobs: 'date, job_key',
  day_findings: 'date, problem, cluster, subject',
  day_failures: 'date, job_key, cause',
  day_capacity: 'date, source',
};

/** Deletes a few rows that are too old, and says whether there may be more. SQLite reuses their space. */
export function pruneSome(connection: Connection, today: string, now: Timestamp, maxRows: MaxRows): boolean {
  const deleted = (table: string, key: string, selection: string, limit: string | number, skip = 0): boolean =>
    connection.run(
      `DELETE FROM ${table} WHERE (${key}) IN
       (SELECT ${key} FROM ${table} WHERE ${selection} LIMIT ${ROWS_PER_STEP} OFFSET ${skip})`,
      limit,
    ) > 0;
  const oldest = addDays(today, -DAYS_KEPT);
  const crowdedDay = `SELECT date FROM day_jobs WHERE date < ? GROUP BY date HAVING count(*) > ${JOBS_OF_AN_OLD_DAY} LIMIT 1`;
  return (
    deleted('runs', 'rowid', 'dropped_at < ?', now - DROPPED_RUNS_KEPT) ||
    deleted('events', 'id', 'last_at < ?', now - DAYS_KEPT * DAY) ||
    deleted('history_hours', 'kept_until, job_key, series', 'kept_until < ?', Math.floor(now / DAY)) ||
    deleted('events', 'id', 'id <= (SELECT max(id) FROM events) - ?', maxRows.events) ||
    deleted('incidents', 'rowid', 'ended_at < ?', now - DAYS_KEPT * DAY) ||
    deleteSurplusIncidents(connection, maxRows.incidents) ||
    deleted('downtime', 'job_key, from_at, incident', 'to_at < ?', now - DAYS_KEPT * DAY) ||
    packDowntime(connection, STRETCHES_PER_INCIDENT * maxRows.incidents) ||
    deleted('checkpoint_audit', 'cluster, job_id, issue, first_date', 'last_date < ?', oldest) ||
    Object.entries(KEYS_BY_TABLE).some(([table, key]) => deleted(table, key, 'date < ?', oldest)) ||
    deleted(
      'day_jobs',
      KEYS_BY_TABLE.day_jobs,
      `date = (${crowdedDay}) ORDER BY records DESC`,
      addDays(today, -DAYS_WITH_EVERY_JOB),
      JOBS_OF_AN_OLD_DAY,
    ) ||
    // These read their whole tables, so they come last.
    deleted('job_inventory', 'job_key, first_date', 'last_date < ?', addDays(today, -DAYS_WITH_INVENTORY)) ||
    pruneRunningTime(connection, now - DAYS_KEPT * DAY) ||
    deleted('history_minutes', 'job_key, series', 'newest < ?', now / MINUTE - MAX_RETENTION.minutes)
  );
}

/** The subjects with most incidents lose their oldest, so that a few bad jobs do not erase the past of all others. */
function deleteSurplusIncidents(connection: Connection, maxRows: number): boolean {
  const surplus = Number(connection.rows('SELECT count(*) AS count FROM incidents')[0]?.count) - maxRows;
  const nth = 'row_number() OVER (PARTITION BY kind, subject ORDER BY started_at DESC)';
  const ranked = `SELECT id FROM (SELECT rowid AS id, ended_at, ${nth} AS nth FROM incidents)
    WHERE ended_at IS NOT NULL ORDER BY nth DESC, ended_at LIMIT ?`;
  return (
    surplus > 0 &&
    connection.run(`DELETE FROM incidents WHERE rowid IN (${ranked})`, Math.min(surplus, ROWS_PER_STEP)) > 0
  );
}
