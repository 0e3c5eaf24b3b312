import { z } from 'zod';
import { EVENT_KINDS, type EventFilter, type FleetEvent, type StoredEvent } from '../model/event.ts';
import type { KeyMerge } from '../model/job.ts';
import { MINUTE } from '../model/units.ts';
import { EVENT_DETAILS } from './shapes.ts';
import type { Connection } from './sqlite.ts';

/** Similar events that follow one another this closely are stored as one row. */
const BURST_GAP = 5 * MINUTE;

const ADD_TO_BURST = `
  UPDATE events SET count = count + ?5, at = min(at, ?4), last_at = max(last_at, ?4)
  WHERE id = (SELECT id FROM events WHERE cluster IS ?1 AND job_id IS ?2 AND likeness = ?3
    AND last_at >= ?4 - ${BURST_GAP} AND at <= ?4 + ${BURST_GAP} LIMIT 1)`;

const ADD_EVENT = `
  INSERT INTO events (cluster, job_id, likeness, at, last_at, count, kind, source, job_key, job_name, owner, details)
  VALUES (?1, ?2, ?3, ?4, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)`;

export function isStored({ kind }: FleetEvent): boolean {
  return EVENT_KINDS.some((each) => each === kind);
}

/** A burst keeps the summary, the vertex and the subtask of its first event. */
export function addEvent(connection: Connection, event: FleetEvent): void {
  const { kind, at, count, source, cluster, jobKey, jobId, jobName, owner, details } = event;
  const { problem, severity, cause, what, from, to, path, host } = details;
  const subject = cluster === undefined ? [source, jobName] : [];
  const likeness = [kind, problem, severity, cause, what, from, to, path, host, ...subject].join('|');
  const burst = [cluster, jobId, likeness, at, count];
  if (connection.run(ADD_TO_BURST, ...burst) > 0) return;
  connection.run(ADD_EVENT, ...burst, kind, source, jobKey, jobName, owner, EVENT_DETAILS.write(details));
}

export function mergeEvents(connection: Connection, { from, to }: KeyMerge): void {
  connection.run('UPDATE events SET job_key = ? WHERE job_key = ?', to, from);
}

const optionalText = z.string().optional();
const eventRow = z.object({
  kind: z.enum(EVENT_KINDS),
  at: z.number(),
  lastAt: z.number(),
  count: z.number(),
  source: optionalText,
  cluster: optionalText,
  jobKey: optionalText,
  jobId: optionalText,
  jobName: optionalText,
  owner: optionalText,
  details: EVENT_DETAILS.read.catch({}),
});

/** Newest first. A burst counts as within the range if any part of it is. */
export function storedEvents(connection: Connection, filter: EventFilter): StoredEvent[] {
  const tests = Object.entries({
    'kind =': filter.kind,
    'source =': filter.source,
    'cluster =': filter.cluster,
    'job_key =': filter.jobKey,
    'job_id =': filter.jobId,
    'job_name =': filter.jobName,
    'owner =': filter.owner,
    'last_at >=': filter.from,
    'at <=': filter.to,
  }).filter(([, value]) => value !== undefined);
  const sql = `SELECT kind, at, last_at AS lastAt, count, source, cluster, job_key AS jobKey, job_id AS jobId,
      job_name AS jobName, owner, details
    FROM events WHERE ${tests.map(([test]) => `${test} ?`).join(' AND ') || 'TRUE'} ORDER BY last_at DESC, id DESC LIMIT ?`;
  return connection.all(eventRow, sql, ...tests.map(([, value]) => value), filter.limit);
}
