import type { FastifyInstance } from 'fastify';
import { UserError } from '../model/user-error.ts';
import { formatReport, REPORT_FORMATS, type ReportFormat } from '../present/report-formats.ts';
import { restorePointJson } from '../present/restore-json.ts';
import type { App } from './app.ts';

type Query = Readonly<Record<string, string | string[]>>;

const MEDIA_TYPES: Readonly<Record<ReportFormat, string>> = {
  json: 'application/json',
  csv: 'text/csv',
  markdown: 'text/markdown',
  table: 'text/plain',
};

/** They answer before the first round has ended: what is remembered does not wait for Flink. */
export function archiveRoutes(server: FastifyInstance, { archive }: App): void {
  server.get<{ Querystring: Query }>('/api/v1/restore-points', ({ query }) => {
    const given = parameters(query, ['job_name', 'job_id', 'flink_cluster']);
    const points = archive.restorePoints({
      jobName: given.job_name,
      jobId: given.job_id,
      cluster: given.flink_cluster,
    });
    return { restore_points: points.map(restorePointJson) };
  });

  server.get<{ Querystring: Query }>('/api/v1/report', ({ query }, reply) => {
    const { date, format: wanted = 'json' } = parameters(query, ['date', 'format']);
    const format = REPORT_FORMATS.find((each) => each === wanted);
    if (!format) throw new UserError(`"${wanted}" is no format. It takes ${REPORT_FORMATS.join(', ')}.`);
    const body = formatReport(archive.report(date), format);
    return reply.type(`${MEDIA_TYPES[format]}; charset=utf-8`).header('x-content-type-options', 'nosniff').send(body);
  });
}

/** A misspelt filter is refused, since another job's path would pass for the answer. */
function parameters<Name extends string>(query: Query, names: readonly Name[]): Partial<Record<Name, string>> {
  const given: Partial<Record<Name, string>> = {};
  for (const [key, value] of Object.entries(query)) {
    const name = names.find((each) => each === key);
    if (!name) throw new UserError(`Unknown parameter "${key}". The parameters are ${names.join(', ')}.`);
    if (typeof value !== 'string') throw new UserError(`Give "${key}" only once.`);
    if (value !== '') given[name] = value;
  }
  return given;
}
