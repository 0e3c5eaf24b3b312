import { z } from 'zod';
import type { DailyReport } from '../model/archive.ts';
import type { ReportData } from '../report/daily-report.ts';
import { CAPACITY, NUMBERS, severity, VERSIONS } from './shapes.ts';
import type { Connection } from './sqlite.ts';

const text = z.string();
const number = z.number();
const identity = { cluster: text, jobId: text, jobName: text, owner: text };
const IDENTITY = 'cluster, job_id AS jobId, job_name AS jobName, owner';

const dayRow = z.object({
  timezone: text,
  updatedAt: number,
  jobSeconds: number,
  measuredSeconds: number,
  measuredUntil: number,
  versions: VERSIONS.read.default([]),
});
const ownerRow = z.object({ owner: text, records: number, hours: NUMBERS.read });
const jobRow = ownerRow.extend({ jobKey: text, jobName: text });
const findingRow = z.object(identity).partial().extend({ owner: text, problem: text, severity, summary: text });
const bigStateRow = z.object({ ...identity, size: number.optional(), averageSize: number.optional() });
const auditRow = z.object({ ...identity, issues: text.transform((issues) => issues.split(',').sort()) });
const causeRow = z.object({ cause: text, failures: number, jobs: number });
const capacityRow = z.object({ source: text, capacity: CAPACITY.read });

const JOBS_OF_DAY = 'SELECT owner, job_key AS jobKey, job_name AS jobName, records, hours FROM day_jobs WHERE date = ?';

export function reportDataOf(connection: Connection): ReportData {
  return {
    day: (date) =>
      connection.all(
        dayRow,
        `SELECT timezone, updated_at AS updatedAt, job_seconds AS jobSeconds, measured_seconds AS measuredSeconds,
           measured_until AS measuredUntil, versions FROM days WHERE date = ?`,
        date,
      )[0],
    owners: (date) =>
      connection.all(ownerRow, 'SELECT owner, records, hours FROM day_owners WHERE date = ? ORDER BY 2 DESC, 1', date),
    topJobs: (date, most) =>
      connection.all(
        jobRow,
        `${JOBS_OF_DAY} AND records > 0 ORDER BY records DESC, job_name, owner LIMIT ?`,
        date,
        most,
      ),
    job: (date, jobKey) => connection.all(jobRow, `${JOBS_OF_DAY} AND job_key = ?`, date, jobKey)[0],
    lists: (date) => listsOf(connection, date),
  };
}

function listsOf(connection: Connection, date: string): ReturnType<ReportData['lists']> {
  const all = <Row>(shape: z.ZodType<Row>, sql: string): Row[] => connection.all(shape, sql, date);
  const capacity: DailyReport['capacity'] = all(
    capacityRow,
    'SELECT source, capacity FROM day_capacity WHERE date = ? ORDER BY source',
  ).map((row) => ({ source: row.source, ...row.capacity }));
  return {
    findings: all(
      findingRow,
      `SELECT nullif(cluster, '') AS cluster, job_id AS jobId, job_name AS jobName, owner, problem, severity, summary
       FROM day_findings WHERE date = ? AND severity != 'info' ORDER BY severity != 'critical', owner, job_name, problem`,
    ),
    bigState: all(
      bigStateRow,
      `SELECT ${IDENTITY}, size, average_size AS averageSize FROM day_findings
       WHERE date = ? AND problem = 'big_state' ORDER BY size DESC, job_name`,
    ),
    checkpointAudit: all(
      auditRow,
      `SELECT ${IDENTITY}, group_concat(DISTINCT issue) AS issues FROM checkpoint_audit INDEXED BY checkpoint_audit_by_end
       WHERE last_date >= ?1 AND first_date <= ?1 GROUP BY cluster, job_id ORDER BY owner, job_name`,
    ),
    failureCauses: all(
      causeRow,
      `SELECT cause, sum(failures) AS failures, count(*) AS jobs FROM day_failures WHERE date = ?
       GROUP BY cause ORDER BY 3 DESC, 2 DESC, 1`,
    ),
    capacity,
  };
}
