import type { VNode } from 'preact';
import type { DailyReport, JobIdentity, RecordCount } from '../../../model/archive.ts';
import { formatBytes, formatNumber, formatPercent, oneLine } from '../../../text/format.ts';
import { Card, Empty } from '../parts/blocks.tsx';
import { usage } from '../parts/capacity.tsx';
import { Paged } from '../parts/paged.tsx';
import { type Column, Table } from '../parts/table.tsx';
import { Badge, Name, Owner } from '../parts/text.tsx';
import { type Query, useView } from '../view.ts';
import { formatCompact, ifKnown, titleOf } from '../wording.ts';

const ROWS_PER_PAGE = 20;

type RowOf<Key extends keyof DailyReport> = DailyReport[Key] extends readonly (infer Row)[] ? Row : never;

export function formatChange(ratio: number): string {
  const size = formatPercent(Math.abs(ratio));
  return size === '0%' ? size : `${ratio < 0 ? '−' : '+'}${size}`;
}

function Subject(subject: Partial<JobIdentity>): VNode | null {
  const name = subject.jobName ?? subject.cluster;
  const href = useView().links.subject(subject);
  return name === undefined ? null : <Name text={name} href={href} length={60} />;
}

const JOB: Column<Partial<JobIdentity>> = { name: 'Job', kind: 'main', cell: (row) => <Subject {...row} /> };
const OWNER: Column<{ owner: string }> = { name: 'Owner', minor: true, cell: ({ owner }) => <Owner name={owner} /> };
const JOBS: Column<{ jobs: number }> = { name: 'Jobs', kind: 'number', cell: ({ jobs }) => formatNumber(jobs) };
const RECORDS: readonly Column<RecordCount>[] = [
  { name: 'Records', kind: 'number', cell: ({ records }) => formatCompact(records) },
  { name: 'vs. day', kind: 'number', cell: ({ dayOverDay }) => ifKnown(dayOverDay, formatChange) },
  { name: 'vs. week', kind: 'number', minor: true, cell: ({ weekOverWeek }) => ifKnown(weekOverWeek, formatChange) },
];

const FINDINGS: readonly Column<RowOf<'findings'>>[] = [
  { name: 'Severity', cell: ({ severity }) => <Badge tone={severity} /> },
  {
    name: 'Problem',
    kind: 'main',
    cell: (finding) => (
      <>
        <Subject {...finding} /> <span class="problem">{titleOf(finding.problem)}</span>
        <p class="summary">{oneLine(finding.summary)}</p>
      </>
    ),
  },
  OWNER,
];

const BIG_STATE: readonly Column<RowOf<'bigState'>>[] = [
  JOB,
  OWNER,
  { name: 'Latest', kind: 'number', cell: ({ size }) => ifKnown(size, formatBytes) },
  { name: 'Average', kind: 'number', cell: ({ averageSize }) => ifKnown(averageSize, formatBytes) },
];

const AUDIT: readonly Column<RowOf<'checkpointAudit'>>[] = [
  JOB,
  OWNER,
  { name: 'Checkpoints', kind: 'text', cell: ({ issues }) => issues.map(titleOf).join(', ') },
];

const CAUSES: readonly Column<RowOf<'failureCauses'>>[] = [
  { name: 'Cause', kind: 'main', cell: ({ cause }) => titleOf(cause) },
  { name: 'Failures', kind: 'number', cell: ({ failures }) => formatNumber(failures) },
  JOBS,
];

const VERSIONS: readonly Column<RowOf<'versions'>>[] = [
  { name: 'Version', kind: 'main', cell: ({ version }) => <Name text={version} /> },
  { name: 'Clusters', kind: 'number', cell: ({ clusters }) => formatNumber(clusters) },
  JOBS,
];

const CAPACITY: readonly Column<RowOf<'capacity'>>[] = [
  { name: 'Source', kind: 'main', cell: ({ source }) => <Name text={source} /> },
  { name: 'Memory', kind: 'number', minor: true, cell: ({ memory }) => ifKnown(memory, formatBytes) },
  { name: 'Memory in use', cell: ({ allocatedMemory, memory }) => usage(allocatedMemory, memory) },
  { name: 'Cores', kind: 'number', minor: true, cell: ({ vcores }) => ifKnown(vcores, formatNumber) },
  { name: 'Cores in use', minor: true, cell: ({ allocatedVcores, vcores }) => usage(allocatedVcores, vcores) },
  {
    name: 'Fullest queue',
    minor: true,
    cell: ({ queues }) => {
      const [fullest] = queues.filter(({ name }) => name !== 'root').sort((a, b) => b.usedRatio - a.usedRatio);
      return fullest && <Name text={`${fullest.name}, ${formatPercent(fullest.usedRatio)}`} />;
    },
  },
];

export function ReportSections({ report, query }: { report: DailyReport; query: Query }): VNode {
  function section<Row>(title: string, rows: readonly Row[], columns: readonly Column<Row>[], none: string): VNode {
    const list = title.toLowerCase().replaceAll(' ', '_');
    return (
      <Card title={title} id={list}>
        {rows.length === 0 ? (
          <Empty>{none}</Empty>
        ) : (
          <Paged list={list} path="/report" query={{ ...query, date: report.date }} items={rows} size={ROWS_PER_PAGE}>
            {(shown) => <Table columns={columns} rows={shown} />}
          </Paged>
        )}
      </Card>
    );
  }

  const owners: Column<RowOf<'owners'>>[] = [{ ...OWNER, kind: 'main', minor: false }, ...RECORDS];
  return (
    <>
      <div class="pair">
        <div class="stack">
          {section('Records by owner', report.owners, owners, 'No records were counted.')}
          {section('Causes of failure', report.failureCauses, CAUSES, 'No job failed.')}
        </div>
        {section<RowOf<'topJobs'>>(
          'Busiest jobs',
          report.topJobs,
          [JOB, OWNER, ...RECORDS],
          'No records were counted.',
        )}
      </div>
      {section('Problems', report.findings, FINDINGS, 'There were no critical or warning findings.')}
      <div class="pair">
        <div class="stack">
          {section('Big state', report.bigState, BIG_STATE, 'No job has big state.')}
          {section('Checkpoint audit', report.checkpointAudit, AUDIT, 'No setting puts a job at risk.')}
        </div>
        {section('Flink versions', report.versions, VERSIONS, 'No cluster answered.')}
      </div>
      {report.capacity.length > 0 && section('YARN capacity', report.capacity, CAPACITY, '')}
    </>
  );
}
