import { styleText } from 'node:util';
import { groupByRootCause } from '../incidents/root-causes.ts';
import { type Finding, SEVERITIES, type Severity } from '../model/finding.ts';
import type { Verdict } from '../model/verdict.ts';
import { formatDuration, oneLine, plural, shorten } from '../text/format.ts';
import { alignColumns, wrap } from './columns.ts';

export interface Terminal {
  readonly width: number;
  readonly colour: boolean;
}

const HEADINGS = ['SEVERITY', 'PROBLEM', 'JOB', 'OWNER', 'WHERE', 'FOR'];
const COLOURS = { critical: 'red', warning: 'yellow', info: 'cyan' } as const satisfies Record<Severity, string>;
const INDENT = '          ';

/** Worst first: each root cause with its advice, and beneath it what follows from it. */
export function checkTable(verdict: Verdict, { width, colour }: Terminal): string {
  const paint = (style: Parameters<typeof styleText>[0], text: string): string =>
    colour ? styleText(style, text, { validateStream: false }) : text;
  const incidents = groupByRootCause(verdict.findings);
  const [heading = '', ...rows] = alignColumns([HEADINGS, ...incidents.map(({ root }) => cellsOf(root, verdict))]);
  const blocks = incidents.map(({ root, consequences }, index) => [
    paint(COLOURS[root.severity], rows[index] ?? ''),
    ...wrap(oneLine(root.summary), INDENT, width),
    ...wrap(oneLine(root.advice), `${INDENT}→ `, width).map((line) => paint('dim', line)),
    ...consequences.flatMap(({ problem, summary }) => wrap(`${problem}: ${oneLine(summary)}`, `${INDENT}└ `, width)),
    '',
  ]);
  return [...(blocks.length > 0 ? [paint('bold', heading)] : []), ...blocks.flat(), totals(verdict), ''].join('\n');
}

function cellsOf(
  { severity, problem, jobName, owner, cluster, host, source, since }: Finding,
  { at }: Verdict,
): string[] {
  const cell = (text: string | undefined, length: number): string => shorten(oneLine(text ?? '-'), length);
  const age = at - since >= 1 ? formatDuration(Math.round(at - since)) : '-';
  return [severity, problem, cell(jobName, 36), cell(owner, 20), cell(cluster ?? host ?? source, 80), age];
}

function totals({ clusters, findings }: Verdict): string {
  const jobs = clusters.reduce((sum, cluster) => sum + cluster.jobs.length, 0);
  const counts = SEVERITIES.map(
    (severity) => `${findings.filter((each) => each.severity === severity).length} ${severity}`,
  );
  return `${plural(jobs, 'job')} on ${plural(clusters.length, 'cluster')}: ${findings.length === 0 ? 'no findings' : counts.join(', ')}.`;
}
