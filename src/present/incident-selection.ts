import { Calendar } from '../model/calendar.ts';
import type { IncidentFilter } from '../model/incident.ts';
import { UserError } from '../model/user-error.ts';
import type { Verdict } from '../model/verdict.ts';
import { boundsOf } from '../report/range.ts';
import { FILTERS, parseFilter, selectJobs } from './selection.ts';

type Query = Readonly<Record<string, string | string[] | undefined>>;

const DEFAULT_LIMIT = 200;
const MAX_LIMIT = 2000;
const OWN = ['job_key', 'job_id', 'from', 'to', 'open', 'limit'];

/** `status` and `healthy` are about the present, so they select the jobs of `verdict` that have them now. */
export function incidentFilter(query: Query, timezone: string, verdict?: Verdict): IncidentFilter {
  const known = [...FILTERS, ...OWN];
  const unknown = Object.keys(query).find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UserError(`Unknown filter "${unknown}". The filters are ${known.join(', ')}.`);
  const [jobKey, jobId, from, to, open, limit = String(DEFAULT_LIMIT)] = OWN.map((name) => single(query, name));
  const lists = Object.fromEntries(Object.entries(query).filter(([name]) => !OWN.includes(name)));
  const { flink_cluster: cluster, job_name: jobName, status, healthy, ...same } = parseFilter(lists);
  if (open !== undefined && open !== 'true' && open !== 'false') throw new UserError('open takes true or false.');
  if (!/^[1-9]\d*$/.test(limit) || Number(limit) > MAX_LIMIT)
    throw new UserError(`limit takes a whole number from 1 to ${MAX_LIMIT}.`);
  if ((status ?? healthy) && !verdict)
    throw new UserError('status and healthy need the first round of polls, which has not ended yet.');
  const keysNow =
    (status ?? healthy) && verdict && selectJobs(verdict, { status, healthy }).map((row) => row.verdict.job.key);
  return {
    ...same,
    ...boundsOf({ from, to }, new Calendar(timezone)),
    cluster,
    jobName,
    jobKey: jobKey === undefined ? keysNow : [jobKey].filter((key) => keysNow?.includes(key) !== false),
    jobId: jobId === undefined ? undefined : [jobId],
    open: open === undefined ? undefined : open === 'true',
    limit: Number(limit),
  };
}

function single(query: Query, name: string): string | undefined {
  const value = query[name];
  if (Array.isArray(value)) throw new UserError(`Give "${name}" only once.`);
  return value || undefined;
}
