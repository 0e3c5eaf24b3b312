import { type Finding, SEVERITIES } from '../model/finding.ts';
import { mayBeSameHost } from '../model/names.ts';
import { UserError } from '../model/user-error.ts';
import type { ClusterVerdict, JobVerdict, Verdict } from '../model/verdict.ts';
import { PROBLEMS } from '../problems/catalogue.ts';
import { worstFirst } from '../problems/explanations.ts';

export const FILTERS = [
  'owner',
  'severity',
  'problem',
  'source',
  'flink_cluster',
  'job_name',
  'host',
  'healthy',
] as const;
type FilterName = (typeof FILTERS)[number];

/** A filter that is given several times matches any of its values. */
export type Filter = Readonly<Partial<Record<FilterName, readonly string[]>>>;

const CHOICES: Readonly<Partial<Record<FilterName, readonly string[]>>> = {
  severity: SEVERITIES,
  problem: PROBLEMS.map(({ id }) => id),
  healthy: ['true', 'false'],
};

/** A misspelt filter is refused, since an empty answer would pass for a healthy fleet. */
export function parseFilter(query: Readonly<Record<string, string | string[] | undefined>>): Filter {
  const filter: Partial<Record<FilterName, string[]>> = {};
  for (const [key, given = []] of Object.entries(query)) {
    const name = FILTERS.find((each) => each === key);
    if (!name) throw new UserError(`Unknown filter "${key}". The filters are ${FILTERS.join(', ')}.`);
    const values = [given].flat().filter((value) => value !== '');
    const wrong = values.find((value) => CHOICES[name]?.includes(value) === false);
    if (wrong !== undefined)
      throw new UserError(`"${wrong}" is no ${name} value. It takes ${CHOICES[name]?.join(', ')}.`);
    if (values.length > 0) filter[name] = values;
  }
  return filter;
}

function allows(values: readonly string[] | undefined, value: string | boolean | undefined): boolean {
  return !values || (value !== undefined && values.includes(String(value)));
}

function isOfKind({ severity, problem, host }: Filter, finding: Finding): boolean {
  return (
    allows(severity, finding.severity) &&
    allows(problem, finding.problem) &&
    (!host || host.some((name) => finding.host !== undefined && mayBeSameHost(name, finding.host)))
  );
}

function hasKind(filter: Filter, findings: readonly Finding[]): boolean {
  return !(filter.severity ?? filter.problem ?? filter.host) || findings.some((finding) => isOfKind(filter, finding));
}

export function selectFindings(verdict: Verdict, filter: Filter): Finding[] {
  return verdict.findings.filter(
    (finding) =>
      isOfKind(filter, finding) &&
      allows(filter.owner, finding.owner) &&
      allows(filter.source, finding.source) &&
      allows(filter.flink_cluster, finding.cluster) &&
      allows(filter.job_name, finding.jobName) &&
      allows(filter.healthy, finding.severity !== 'critical'),
  );
}

export interface JobRow {
  readonly verdict: JobVerdict;
  /** Its own and, while it is live, its cluster's. Worst first. */
  readonly findings: readonly Finding[];
}

export function jobRows({ jobs, findings }: ClusterVerdict): JobRow[] {
  const ofCluster = findings.filter(({ jobId }) => jobId === undefined);
  return jobs.map((verdict) => ({
    verdict,
    findings: [...(verdict.job.end ? [] : ofCluster), ...verdict.findings].sort(worstFirst),
  }));
}

/** Worst first. */
export function selectJobs({ clusters }: Verdict, filter: Filter): JobRow[] {
  return clusters
    .filter(
      ({ cluster: { target } }) => allows(filter.source, target.source) && allows(filter.flink_cluster, target.id),
    )
    .flatMap(jobRows)
    .filter(
      ({ verdict: { job, healthy }, findings }) =>
        allows(filter.owner, job.owner) &&
        allows(filter.job_name, job.name) &&
        allows(filter.healthy, healthy) &&
        hasKind(filter, findings),
    )
    .sort((a, b) => gravityOf(a.findings) - gravityOf(b.findings));
}

export function selectClusters({ clusters }: Verdict, filter: Filter): ClusterVerdict[] {
  return clusters
    .filter(
      (verdict) =>
        allows(filter.source, verdict.cluster.target.source) &&
        allows(filter.flink_cluster, verdict.cluster.target.id) &&
        (allows(filter.owner, verdict.cluster.owner) ||
          verdict.jobs.some(({ job }) => allows(filter.owner, job.owner))) &&
        (!filter.job_name || verdict.jobs.some(({ job }) => allows(filter.job_name, job.name))) &&
        allows(filter.healthy, isClusterHealthy(verdict)) &&
        hasKind(filter, verdict.findings),
    )
    .sort((a, b) => gravityOf(a.findings) - gravityOf(b.findings));
}

export function isClusterHealthy({ cluster, findings }: ClusterVerdict): boolean | undefined {
  return gravityOf(findings) === 0 ? false : cluster.up || undefined;
}

/** 0 for critical, and the most for none. */
export function gravityOf(findings: readonly Finding[]): number {
  return findings.reduce<number>(
    (worst, { severity }) => Math.min(worst, SEVERITIES.indexOf(severity)),
    SEVERITIES.length,
  );
}
