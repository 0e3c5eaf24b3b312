import type { DailyReport, RecordCount } from '../model/archive.ts';
import { formatBytes, formatNumber, formatPercent, formatTime } from '../text/format.ts';

// This module builds the report's texts, which are then laid out as a terminal table or as Markdown.

/** Below this coverage, a comparison mostly reflects gaps in monitoring, so it gets a caveat. */
const MIN_GOOD_COVERAGE = 0.9;
const UNKNOWN = '-';

export interface Section {
  readonly title: string;
  readonly columns: readonly string[];
  /** This many columns at the end hold numbers. */
  readonly numbers: number;
  readonly rows: readonly (readonly string[])[];
}

export function noDataIn({ date, timezone }: DailyReport): string {
  return `Nothing was recorded for ${date} (${timezone}).`;
}

function change(ratio: number | undefined): string {
  if (ratio === undefined) return UNKNOWN;
  const percent = Number((ratio * 100).toFixed(1));
  return `${percent > 0 ? '+' : ''}${percent}%`;
}

/** The value is rounded down, so that 100% means complete coverage. */
function formatCoverage(coverage: number): string {
  return `${Math.floor(Number((coverage * 1000).toFixed(3))) / 10}%`;
}

export function headlines(report: DailyReport): string[] {
  const { records, coverage, partial, updatedAt } = report;
  if (updatedAt === undefined) return [noDataIn(report)];
  const compared = (ratio: number | undefined, when: string, measured = 1): string[] => {
    if (ratio === undefined) return [];
    const caveat = measured < MIN_GOOD_COVERAGE ? `, of which only ${formatCoverage(measured)} was measured` : '';
    return [`${change(ratio)} on ${partial ? 'the same part of ' : ''}${when}${caveat}.`];
  };
  return [
    `Records processed${partial ? ` until ${formatTime(updatedAt)}` : ''}: ${formatNumber(records)}.`,
    ...compared(report.dayOverDay, 'the day before', report.dayBeforeCoverage),
    ...compared(report.weekOverWeek, 'that day a week before', report.weekBeforeCoverage),
    coverage === undefined
      ? 'No job was seen running.'
      : `Measured: ${formatCoverage(coverage)} of the time that jobs ran.`,
  ];
}

const COUNT_COLUMNS = ['Records', 'Day over day', 'Week over week'];
const count = ({ records, dayOverDay, weekOverWeek }: RecordCount): string[] => [
  formatNumber(records),
  change(dayOverDay),
  change(weekOverWeek),
];
const bytes = (size: number | undefined): string => (size === undefined ? UNKNOWN : formatBytes(size));
const number = (value: number | undefined): string => (value === undefined ? UNKNOWN : formatNumber(value));

/** Returns only the sections that have rows. */
export function sectionsOf(report: DailyReport): Section[] {
  const section = <Item>(
    title: string,
    [texts, numbers]: readonly [readonly string[], readonly string[]],
    items: readonly Item[],
    toRow: (item: Item) => string[],
  ): Section[] =>
    items.length === 0
      ? []
      : [{ title, columns: [...texts, ...numbers], numbers: numbers.length, rows: items.map(toRow) }];
  const job = ['Job', 'Owner', 'Cluster'];
  const jobCells = ({
    jobName = UNKNOWN,
    owner,
    cluster = UNKNOWN,
  }: {
    jobName?: string;
    owner: string;
    cluster?: string;
  }) => [jobName, owner, cluster];
  const queues = report.capacity.flatMap(({ source, queues }) => queues.map((queue) => ({ source, ...queue })));
  return [
    ...section('Records by owner', [['Owner'], COUNT_COLUMNS], report.owners, (each) => [each.owner, ...count(each)]),
    ...section('Top jobs', [['Job', 'Owner'], COUNT_COLUMNS], report.topJobs, (each) => [
      each.jobName,
      each.owner,
      ...count(each),
    ]),
    ...section('Findings', [['Severity', 'Problem', ...job, 'Summary'], []], report.findings, (each) => [
      each.severity,
      each.problem,
      ...jobCells(each),
      each.summary,
    ]),
    ...section('Big state', [job, ['Size', 'Average']], report.bigState, (each) => [
      ...jobCells(each),
      bytes(each.size),
      bytes(each.averageSize),
    ]),
    ...section('Checkpoint audit', [[...job, 'Issues'], []], report.checkpointAudit, (each) => [
      ...jobCells(each),
      each.issues.join(', '),
    ]),
    ...section('Flink versions', [['Version'], ['Clusters', 'Jobs']], report.versions, (each) => [
      each.version,
      number(each.clusters),
      number(each.jobs),
    ]),
    ...section('Failure causes', [['Cause'], ['Jobs', 'Failures']], report.failureCauses, (each) => [
      each.cause,
      number(each.jobs),
      number(each.failures),
    ]),
    ...section(
      'YARN capacity',
      [['Source'], ['Memory in use', 'Memory', 'Vcores in use', 'Vcores', 'Active nodes']],
      report.capacity,
      (each) => [
        each.source,
        bytes(each.allocatedMemory),
        bytes(each.memory),
        number(each.allocatedVcores),
        number(each.vcores),
        number(each.nodes.active),
      ],
    ),
    ...section('YARN queues', [['Source', 'Queue'], ['Used']], queues, (each) => [
      each.source,
      each.name,
      formatPercent(each.usedRatio),
    ]),
  ];
}
