import { type Finding, SEVERITIES } from '../model/finding.ts';
import { PROBLEMS } from './catalogue.ts';
import type { Problem } from './problem.ts';

export type SharedLabel = 'source' | 'flink_cluster' | 'job_id' | 'job_name';

const BY_ID: ReadonlyMap<string, Problem> = new Map(PROBLEMS.map((problem) => [problem.id, problem]));
const FIELDS = { source: 'source', flink_cluster: 'cluster', job_id: 'jobId', job_name: 'jobName' } as const;

/** The labels on which a cause and its effect must agree to be about the same thing. */
export function sharedLabels(cause: Problem, effect: Problem): SharedLabel[] {
  if (cause.scope === 'source') return ['source'];
  if (effect.scope === 'expected_job') return ['job_name'];
  return cause.scope === 'cluster' || effect.scope === 'cluster' ? ['flink_cluster'] : ['flink_cluster', 'job_id'];
}

/** A lesser finding never stands in for a worse one. */
export function explains(cause: Finding, effect: Finding): boolean {
  const causeProblem = BY_ID.get(cause.problem);
  const effectProblem = BY_ID.get(effect.problem);
  if (!causeProblem?.explains.includes(effect.problem) || !effectProblem) return false;
  if (SEVERITIES.indexOf(cause.severity) > SEVERITIES.indexOf(effect.severity)) return false;
  return sharedLabels(causeProblem, effectProblem).every((label) => cause[FIELDS[label]] === effect[FIELDS[label]]);
}

function depthOf(id: string): number {
  const causes = PROBLEMS.filter((problem) => problem.explains.includes(id));
  return Math.max(0, ...causes.map((cause) => depthOf(cause.id) + 1));
}
const DEPTHS: ReadonlyMap<string, number> = new Map(PROBLEMS.map(({ id }) => [id, depthOf(id)]));

/** By severity, then causes before what they explain, then by place, so that the order is stable. */
export function worstFirst(a: Finding, b: Finding): number {
  return (
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    (DEPTHS.get(a.problem) ?? 0) - (DEPTHS.get(b.problem) ?? 0) ||
    compareText(a.cluster, b.cluster) ||
    compareText(a.jobId, b.jobId) ||
    compareText(a.problem, b.problem)
  );
}

function compareText(a = '', b = ''): number {
  return a < b ? -1 : Number(a > b);
}

export interface Incident {
  readonly root: Finding;
  readonly consequences: readonly Finding[];
}

/** Puts each finding beneath the one that explains it. `findings` must be worst first. */
export function groupByRootCause(findings: readonly Finding[]): Incident[] {
  const incidents: { root: Finding; consequences: Finding[] }[] = [];
  const causesAt = new Map<string, { finding: Finding; consequences: Finding[] }[]>();
  for (const finding of findings) {
    const lookIn =
      finding.cluster === undefined
        ? [`job ${finding.jobName}`]
        : [`cluster ${finding.cluster}`, `source ${finding.source}`];
    const cause = lookIn.flatMap((key) => causesAt.get(key) ?? []).find((each) => explains(each.finding, finding));
    const consequences = cause?.consequences ?? [];
    if (cause) consequences.push(finding);
    else incidents.push({ root: finding, consequences });

    if (!BY_ID.get(finding.problem)?.explains.length) continue;
    const fileUnder =
      finding.cluster === undefined
        ? [`source ${finding.source}`]
        : [`cluster ${finding.cluster}`, `job ${finding.jobName}`];
    for (const key of fileUnder) {
      const filed = causesAt.get(key) ?? [];
      filed.push({ finding, consequences });
      causesAt.set(key, filed);
    }
  }
  return incidents;
}
