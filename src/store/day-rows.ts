import type { Calendar } from '../model/calendar.ts';
import type { Cluster } from '../model/cluster.ts';
import { addDays } from '../model/dates.ts';
import type { KeyMerge } from '../model/job.ts';
import type { SourceState } from '../model/source.ts';
import { sum } from '../model/sums.ts';
import type { Timestamp } from '../model/units.ts';
import type { DayFinding, Figures } from '../report/figures.ts';
import { versionsOf } from '../report/observations.ts';
import { CAPACITY, VERSIONS } from './shapes.ts';
import type { Connection } from './sqlite.ts';

/** Hours that cannot be read are replaced, because adding to them would make every write fail. */
const ADD_RECORDS = `ON CONFLICT DO UPDATE SET records = records + excluded.records,
  hours = CASE WHEN json_valid(hours)
    THEN (SELECT json_group_array(value + (excluded.hours ->> key)) FROM json_each(hours)) ELSE excluded.hours END`;

const ADD_FAILURES = 'ON CONFLICT DO UPDATE SET failures = failures + excluded.failures';

const ADD_TO_DAY = `
  INSERT INTO days (date, timezone, updated_at, job_seconds, measured_seconds, measured_until) VALUES (?1, ?2, ?3, ?4, ?5, ?6)
  ON CONFLICT DO UPDATE SET timezone = ?2, updated_at = ?3, job_seconds = job_seconds + ?4,
    measured_seconds = measured_seconds + ?5, measured_until = max(measured_until, ?6)`;

const ADD_COVERAGE = `
  INSERT INTO day_coverage (date, owner, job_seconds, measured_seconds) VALUES (?1, ?2, ?3, ?4)
  ON CONFLICT DO UPDATE SET job_seconds = job_seconds + ?3, measured_seconds = measured_seconds + ?4`;

/** A day keeps the worst severity that a finding reached. */
const SAVE_FINDING = `
  INSERT INTO day_findings (date, problem, cluster, subject, job_id, job_name, owner, severity, summary, size, average_size,
    cluster_name)
  VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)
  ON CONFLICT DO UPDATE SET job_name = ?6, owner = ?7, severity = ?8, summary = ?9,
    size = coalesce(?10, size), average_size = coalesce(?11, average_size), cluster_name = ?12
  WHERE severity IN (?8, 'info') OR ?8 = 'critical'`;

export function addFigures(connection: Connection, figures: Figures, calendar: Calendar, now: Timestamp): void {
  for (const { date, owner, jobSeconds, measuredSeconds, measuredUntil } of figures.times.values()) {
    connection.run(ADD_TO_DAY, date, calendar.timezone, now, jobSeconds, measuredSeconds, measuredUntil);
    connection.run(ADD_COVERAGE, date, owner, jobSeconds, measuredSeconds);
  }
  for (const { date, owner, hours } of figures.byOwner()) {
    const sql = `INSERT INTO day_owners (date, owner, records, hours) VALUES (?, ?, ?, ?) ${ADD_RECORDS}`;
    connection.run(sql, date, owner, sum(hours), JSON.stringify(hours));
  }
  for (const { date, jobKey, owner, jobName, hours } of figures.records.values()) {
    const sql = `INSERT INTO day_jobs (date, job_key, owner, job_name, records, hours) VALUES (?, ?, ?, ?, ?, ?)
      ${ADD_RECORDS}, owner = excluded.owner, job_name = excluded.job_name`;
    connection.run(sql, date, jobKey, owner, jobName, sum(hours), JSON.stringify(hours));
  }
  for (const { date, cause, jobKey, owner, jobName, failures } of figures.failures.values()) {
    const sql = `INSERT INTO day_failures (date, cause, job_key, owner, job_name, failures) VALUES (?, ?, ?, ?, ?, ?) ${ADD_FAILURES}`;
    connection.run(sql, date, cause, jobKey, owner, jobName, failures);
  }
  for (const each of figures.findings.values()) saveFinding(connection, each);
}

export function mergeDayRows(connection: Connection, { from, to }: KeyMerge): void {
  // Naming the days lets SQLite use the primary key, which starts with the date.
  const own = 'WHERE date IN (SELECT date FROM days) AND job_key = ?1';
  connection.run(
    `INSERT INTO day_jobs SELECT date, ?2, owner, job_name, records, hours FROM day_jobs ${own} ${ADD_RECORDS}`,
    from,
    to,
  );
  connection.run(
    `INSERT INTO day_failures SELECT date, ?2, cause, owner, job_name, failures FROM day_failures ${own} ${ADD_FAILURES}`,
    from,
    to,
  );
  for (const table of ['day_jobs', 'day_failures']) connection.run(`DELETE FROM ${table} ${own}`, from);
}

function saveFinding(connection: Connection, saved: DayFinding): void {
  const { date, subject, finding, clusterName, issue, size, averageSize } = saved;
  const { problem, cluster = '', jobId, jobName, owner, severity, summary } = finding;
  if (severity !== 'info' || problem === 'big_state') {
    const key = [date, problem, cluster, subject];
    connection.run(SAVE_FINDING, ...key, jobId, jobName, owner, severity, summary, size, averageSize, clusterName);
  }
  if (issue === undefined) return;
  // Most jobs of a fleet may have an issue for years, so it is one row for as long as it lasts.
  const audit = [cluster, subject, issue, date, jobName ?? '', owner, clusterName];
  const extended = connection.run(
    `UPDATE checkpoint_audit SET last_date = max(last_date, ?4), job_name = ?5, owner = ?6, cluster_name = ?7
     WHERE cluster = ?1 AND job_id = ?2 AND issue = ?3 AND first_date <= ?4 AND last_date >= ?8`,
    ...audit,
    addDays(date, -1),
  );
  if (extended > 0) return;
  connection.run(
    `REPLACE INTO checkpoint_audit (cluster, job_id, issue, first_date, last_date, job_name, owner, cluster_name)
     VALUES (?1, ?2, ?3, ?4, ?4, ?5, ?6, ?7)`,
    ...audit,
  );
}

/** Saves the day's latest inventory: the versions in use, and each source's capacity. */
export function saveInventory(
  connection: Connection,
  { clusters, sources }: { readonly clusters: readonly Cluster[]; readonly sources: readonly SourceState[] },
  calendar: Calendar,
  now: Timestamp,
): void {
  const date = calendar.dateAt(now);
  connection.run(ADD_TO_DAY, date, calendar.timezone, now, 0, 0, 0);
  connection.run('UPDATE days SET versions = ? WHERE date = ?', VERSIONS.write(versionsOf(clusters)), date);
  for (const { name, capacity } of sources) {
    const sql = 'REPLACE INTO day_capacity (date, source, capacity) VALUES (?, ?, ?)';
    if (capacity) connection.run(sql, date, name, CAPACITY.write(capacity));
  }
}
