import { Calendar } from '../model/calendar.ts';
import { checkDate } from '../model/dates.ts';
import type { ReportQuery } from '../model/report.ts';
import { UserError } from '../model/user-error.ts';
import { formatReport } from '../present/report-formats.ts';
import { noDataIn } from '../present/report-wording.ts';
import { buildReport } from '../report/report.ts';
import { loadConfig } from '../runtime/config.ts';
import { readStore } from '../store/files.ts';
import { storedTimezone } from '../store/fleet-rows.ts';
import { reportDataOf } from '../store/report-rows.ts';
import type { Options } from './options.ts';

export function report(options: Options, query: ReportQuery): void {
  if (options.demo) throw new UserError('The demo stores nothing on disk. A running demo serves /api/v1/report.');
  if (query.date !== undefined) checkDate(query.date);
  const { file } = options.config;
  const configured = file === undefined ? undefined : loadConfig({ file }).report.timezone;
  const built = readStore(options.storagePath, (connection) => {
    const calendar = new Calendar(configured ?? storedTimezone(connection) ?? 'UTC');
    return buildReport(reportDataOf(connection), calendar, Date.now() / 1000, query);
  });
  const forMachines = options.output === 'json' || options.output === 'csv';
  if (built.updatedAt === undefined && forMachines) process.stderr.write(`${noDataIn(built)}\n`);
  process.stdout.write(formatReport(built, options.output));
}
