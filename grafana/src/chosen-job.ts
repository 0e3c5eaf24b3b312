// Which job the Job dashboard shows: every deployment with the chosen name, within the other filters.
import { VariableHide } from '@grafana/grafana-foundation-sdk/dashboard';
import { anyValuesOf, oneValueOf } from './dashboard.ts';
import { OWNER, ofChosenJobs, perJob, rate, SOURCE, series } from './promql.ts';

export const CLUSTER = 'flink_cluster=~"$flink_cluster"';

/**
 * Grafana's own escaping leaves quotes and line breaks as they are, which breaks a quoted string. A raw string takes
 * both, and only a backtick ends it.
 */
export const NAME = `job_name=~\`\${job_name:regex}\``;

export const DEPLOYMENTS = series('job_info', NAME, CLUSTER, SOURCE, OWNER);

export const jobVariables = [
  anyValuesOf('flink_cluster', 'Cluster', `{__name__=~"${series('(job|cluster)_info')}", ${SOURCE}, ${OWNER}}`),
  oneValueOf('job_name', 'Job', series('job_info', CLUSTER, SOURCE, OWNER)),
  // "All" lists these few values, so that the JVM graphs do not read the series of every cluster.
  oneValueOf('flink_cluster', 'Clusters of the job', DEPLOYMENTS)
    .name('job_clusters')
    .multi(true)
    .includeAll(true)
    .current({ text: 'All', value: '$__all' })
    .hide(VariableHide.HideVariable),
];

export const ITS_CLUSTERS = 'flink_cluster=~"$job_clusters"';

export function ofDeployments(expression: string, ...labels: string[]): string {
  return ofChosenJobs(perJob(expression, ...labels), DEPLOYMENTS);
}

/** One line across deployments: the largest value, where several are live. */
export function highest(family: string): string {
  return `max(${ofDeployments(series(family, NAME))})`;
}

export function totalRate(family: string): string {
  return `sum(${ofDeployments(rate(series(family, NAME)))})`;
}

/** Limits an expression to the clusters that the job runs on. */
export function ofItsClusters(expression: string): string {
  return `(${expression}) and on (flink_cluster) ${DEPLOYMENTS}`;
}
