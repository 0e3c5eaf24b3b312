import type { ComponentChildren, VNode } from 'preact';
import type { Finding } from '../../../model/finding.ts';
import type { Job } from '../../../model/job.ts';
import { JOB_READINGS, listReadErrors } from '../../../model/read-errors.ts';
import { type JobRow, worstStatusFirst } from '../../../present/selection.ts';
import { worstFirst } from '../../../problems/explanations.ts';
import { formatBytes, formatList } from '../../../text/format.ts';
import { useView } from '../view.ts';
import { formatCompact, ifKnown, titleOf } from '../wording.ts';
import { type Column, Table } from './table.tsx';
import { Ago, Badge, Name, Owner } from './text.tsx';

export const JOBS_PER_PAGE = 50;

/** Ties are sorted by name, so that a job stays on the same page after a reload. */
export function worstJobsFirst(rows: readonly JobRow[]): JobRow[] {
  const byName = (a: Job, b: Job): number => (a.name < b.name ? -1 : Number(a.name > b.name));
  return rows.toSorted(({ verdict: a }, { verdict: b }) => worstStatusFirst(a, b) || byName(a.job, b.job));
}

/** The last known state is not shown while the job's cluster does not answer, because it may be outdated. */
export function stateOf({ verdict: { job, measured } }: JobRow): string {
  return titleOf(job.end?.outcome ?? (measured ? job.state : 'not_answering'));
}

function measurement(name: string, read: (job: Job, clockOffset: number) => ComponentChildren): Column<JobRow> {
  return {
    name,
    kind: 'number',
    minor: true,
    cell: ({ verdict: { job, cluster, measured } }) => (measured ? read(job, cluster.clockOffset) : undefined),
  };
}

const COLUMNS: readonly Column<JobRow>[] = [
  { name: 'Status', cell: ({ verdict }) => <Badge tone={verdict.status} /> },
  { name: 'Job', kind: 'main', cell: (row) => <JobCell {...row} /> },
  { name: 'Owner', minor: true, cell: ({ verdict }) => <Owner name={verdict.job.owner} /> },
  { name: 'State', minor: true, cell: stateOf },
  measurement('Tasks up', ({ tasks }) => `${tasks.running + tasks.finished}/${tasks.total}`),
  measurement('Records/s', ({ flow }) => ifKnown(flow?.rateIn, formatCompact)),
  measurement('State size', ({ checkpoints }) => ifKnown(checkpoints?.latestCompleted?.size, formatBytes)),
  measurement('Checkpoint', ({ checkpoints }, clockOffset) =>
    ifKnown(checkpoints?.latestCompleted?.endedAt, (at) => <Ago at={at - clockOffset} />),
  ),
];

const CLUSTER: Column<JobRow> = {
  name: 'Cluster',
  kind: 'text',
  cell: ({ verdict }) => <Name text={verdict.cluster.target.id} />,
};

/** The cluster column distinguishes jobs that have the same name. */
export function JobTable({ rows, withCluster }: { rows: readonly JobRow[]; withCluster?: boolean }): VNode {
  return <Table columns={withCluster ? COLUMNS.toSpliced(2, 0, CLUSTER) : COLUMNS} rows={rows} />;
}

function JobCell(row: JobRow): VNode {
  const { job, cluster } = row.verdict;
  const reasons = reasonsOf(row);
  return (
    <>
      <Name text={job.name} href={useView().links.job(cluster.target.id, job.id)} />
      {reasons.length > 0 && <small>{formatList(reasons, 1)}</small>}
    </>
  );
}

/** Only the first reason is spelt out, so it is the one that explains the status. */
function reasonsOf({ verdict: { job, status, pending, measured }, findings }: JobRow): string[] {
  const titlesOf = (list: readonly Finding[]): string[] => list.map(({ problem }) => titleOf(problem));
  const waiting = status === 'pending' ? titlesOf(pending.toSorted(worstFirst)) : [];
  const errors = status === 'unknown' && measured ? listReadErrors(job.readErrors) : [];
  const unread = errors.map(([reading]) => `Cannot read its ${JOB_READINGS[reading]}`);
  return [...new Set([...waiting, ...unread, ...titlesOf(findings)])];
}
