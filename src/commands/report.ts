import { UserError } from '../model/user-error.ts';
import { formatReport } from '../present/report-formats.ts';
import { noDataIn } from '../present/report-sections.ts';
import { Calendar, checkDate } from '../report/calendar.ts';
import { dailyReport } from '../report/daily-report.ts';
import { loadConfig } from '../runtime/config.ts';
import { readStore } from '../store/files.ts';
import { storedTimezone } from '../store/fleet-rows.ts';
import { reportDataOf } from '../store/report-rows.ts';
import type { Options } from './options.ts';

export function report(options: Options, date: string | undefined): void {
  if (options.demo) throw new UserError('The demo stores nothing on disk. A running demo serves /api/v1/report.');
  if (date !== undefined) checkDate(date);
  const { file } = options.config;
  const configured = file === undefined ? undefined : loadConfig({ file }).report.timezone;
  const daily = readStore(options.storagePath, (connection) => {
    const calendar = new Calendar(configured ?? storedTimezone(connection) ?? 'UTC');
    return dailyReport(reportDataOf(connection), calendar, Date.now() / 1000, date);
  });
  const forMachines = options.output === 'json' || options.output === 'csv';
  if (daily.updatedAt === undefined && forMachines) process.stderr.write(`${noDataIn(daily)}\n`);
  process.stdout.write(formatReport(daily, options.output));
}
