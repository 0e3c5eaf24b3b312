import { compareText } from '../model/compare-text.ts';
import { type Finding, SEVERITIES } from '../model/finding.ts';
import { PROBLEMS } from './catalogue.ts';
import type { ProblemInfo } from './problem.ts';

export type SharedLabel = 'source' | 'flink_cluster' | 'job_id' | 'job_name';

const BY_ID: ReadonlyMap<string, ProblemInfo> = new Map(PROBLEMS.map((problem) => [problem.id, problem]));
const FIELDS = { source: 'source', flink_cluster: 'cluster', job_id: 'jobId', job_name: 'jobName' } as const;

/** The labels on which a cause and its effect must agree to be about the same thing. */
export function sharedLabels(cause: ProblemInfo, effect: ProblemInfo): SharedLabel[] {
  if (cause.scope === 'source') return ['source'];
  if (effect.scope === 'expected_job') return ['job_name'];
  return cause.scope === 'cluster' || effect.scope === 'cluster' ? ['flink_cluster'] : ['flink_cluster', 'job_id'];
}

export function explainsOthers({ problem }: Finding): boolean {
  return (BY_ID.get(problem)?.explains.length ?? 0) > 0;
}

/** Returns whether the first problem can lead to the second, whatever their severities. */
export function mayCause(cause: Finding, effect: Finding): boolean {
  return BY_ID.get(cause.problem)?.explains.includes(effect.problem) ?? false;
}

/** A finding never explains a more severe one, because that would hide it. */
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
