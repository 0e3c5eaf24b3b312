import type { DailyReport } from '../model/archive.ts';
import { oneLine, shorten } from '../text/format.ts';
import { alignColumns, widthOf } from './columns.ts';
import type { Json } from './json.ts';
import { reportListsJson, reportSummaryJson } from './report-json.ts';
import { headlines, type Section, sectionsOf } from './report-sections.ts';

export const REPORT_FORMATS = ['json', 'csv', 'markdown', 'table'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

/** A job's name may be a whole SQL statement. */
const MAX_COLUMN_WIDTH = 60;

export function formatReport(report: DailyReport, format: ReportFormat): string {
  return { json, csv, markdown, table }[format](report);
}

function titleOf({ date, timezone }: DailyReport): string {
  return `Flink fleet report for ${date} (${timezone})`;
}

function json(report: DailyReport): string {
  return `${JSON.stringify({ ...reportSummaryJson(report), ...reportListsJson(report) }, null, 2)}\n`;
}

function table(report: DailyReport): string {
  const sections = sectionsOf(report).flatMap((section) => ['', section.title, ...tableLines(section)]);
  return [titleOf(report), '', ...headlines(report), ...sections, ''].join('\n');
}

function tableLines({ columns, numbers, rows }: Section): string[] {
  const last = columns.length - 1;
  const cells = [columns, ...rows].map((row) =>
    row.map((cell, index) => (index === last ? oneLine(cell) : shorten(oneLine(cell), MAX_COLUMN_WIDTH))),
  );
  const widths = columns.map((_, index) =>
    index > last - numbers ? cells.reduce((most, row) => Math.max(most, widthOf(row[index] ?? '')), 0) : 0,
  );
  return alignColumns(cells.map((row) => ['', ...row.map((cell, index) => cell.padStart(widths[index] ?? 0))]));
}

function markdown(report: DailyReport): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const sections = sectionsOf(report).flatMap(({ title, columns, numbers, rows }) => [
    '',
    `## ${title}`,
    '',
    line(columns),
    line(columns.map((_, index) => (index < columns.length - numbers ? '---' : '--:'))),
    ...rows.map((row) => line(row.map(markdownText))),
  ]);
  return [`# ${titleOf(report)}`, '', ...headlines(report).map((each) => `- ${each}`), ...sections, ''].join('\n');
}

/** Escapes markup, and what would become a link or a mention. An underscore inside a word is not markup. */
function markdownText(text: string): string {
  return oneLine(text).replace(/[\\`*[\]<>|~&$@]|(?<![\p{L}\d])_|_(?![\p{L}\d])|:(?=\/\/)|(?<=www)\./giu, '\\$&');
}

/** The columns are the JSON fields. Every row has every column, so that the file is always a single table. */
const CSV_COLUMNS =
  `section date timezone partial has_data updated_at owner job_name job_id flink_cluster source records
  day_over_day week_over_week coverage day_before_coverage week_before_coverage problem severity summary size_bytes
  average_size_bytes issues version clusters jobs cause failures memory_bytes allocated_memory_bytes vcores
  allocated_vcores nodes queue used_ratio`.split(/\s+/);

function csv(report: DailyReport): string {
  const sections = { total: [reportSummaryJson(report)], ...reportListsJson(report) };
  const rows = Object.entries(sections).flatMap(([section, items]) =>
    items.map((item): Json => ({ section, date: report.date, ...item })),
  );
  const lines = [CSV_COLUMNS, ...rows.map((row) => CSV_COLUMNS.map((column) => csvCell(row[column])))];
  return lines.map((cells) => `${cells.join(',')}\r\n`).join('');
}

function csvCell(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (Array.isArray(value)) return csvCell(value.join(' '));
  if (typeof value === 'object') return csvCell(Object.entries(value).map((pair) => pair.join('=')));
  if (typeof value !== 'string') return String(value);
  // A spreadsheet would run these as formulas, and some split at a semicolon whatever the quotes say.
  const text = oneLine(value).replace(/(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
