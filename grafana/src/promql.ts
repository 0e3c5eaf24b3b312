// Replicas report the same things, and a split fleet reports different ones. So every query first keeps one series per
// job, cluster or source, whoever reported it, and only then adds up. Counters of replicas differ: rates come first.
import { PREFIX } from '../../src/metrics/family.ts';

export const JOB = 'flink_cluster, job_id, job_name';
export const SOURCE = 'source=~"$source"';
export const OWNER = 'owner=~"$owner"';
/** Also findings that belong to no source, such as an expected job that is missing. */
export const SOURCE_OR_NONE = 'source=~"$source|"';

export function series(family: string, ...matchers: string[]): string {
  return PREFIX + family + (matchers.length > 0 ? `{${matchers.join(', ')}}` : '');
}

export function rate(selector: string, modifier = ''): string {
  return `rate(${selector}[$__rate_interval]${modifier})`;
}

/** One series for each job, and for each value of any further labels. */
export function perJob(expression: string, ...labels: string[]): string {
  return `max by (${[JOB, ...labels].join(', ')}) (${expression})`;
}

export const CHOSEN_JOBS = series('job_info', SOURCE, OWNER);

/** Unlike a multiplication, `and` does not fail while an `_info` series has both its old and its new labels. */
export function ofChosenJobs(expression: string, info = CHOSEN_JOBS): string {
  return `(${expression}) and on (flink_cluster, job_id) ${info}`;
}

export const CHOSEN_CLUSTERS = series('cluster_info', SOURCE, OWNER);

export function ofChosenClusters(expression: string): string {
  return `(${expression}) and on (flink_cluster) ${CHOSEN_CLUSTERS}`;
}

/** One series for each job, even while a label changes or replicas disagree. */
export function oneOf(info: string, ...labels: string[]): string {
  return `topk by (${JOB}) (1, ${perJob(info, ...labels)})`;
}

/** Keeps the chosen jobs, and adds their source and owner. */
export function withOwner(expression: string): string {
  return `(${expression}) * on (${JOB}) group_left (source, owner) ${oneOf(CHOSEN_JOBS, 'source', 'owner')}`;
}

/** The result is zero only while an exporter reports. Without one it is unknown. */
export function orZero(expression: string): string {
  return `${expression} or 0 * count(${series('source_up', SOURCE)})`;
}

/** Like `topk`, but it keeps ties, so that every query of a table gets the same rows. */
export function largest(count: number, expression: string): string {
  return `(${expression}) >= scalar(min(topk(${count}, ${expression})))`;
}

/** A graph of the jobs that lead at its end. Plain `topk` would draw every job that ever led. */
export function leaders(count: number, at: (modifier: string) => string): string {
  return `(${at('')}) and topk(${count}, ${ofChosenJobs(at(' @ end()'), `${CHOSEN_JOBS} @ end()`)})`;
}

/** Turns the values of a label into the numbers 1, 2, 3 and so on, which can be sorted and coloured. */
export function numbered(values: readonly string[], select: (value: string) => string): string {
  return values.map((value, index) => `${select(value)} * ${index + 1}`).join(' or ');
}
