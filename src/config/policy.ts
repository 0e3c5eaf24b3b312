import type { Target } from '../model/target.ts';
import type { JobSettings, Policy } from '../problems/engine/evaluate.ts';
import { resolveProblems } from './problem-schema.ts';
import type { Config, JobRule } from './schema.ts';

export interface FleetPolicy extends Policy {
  /** No job of it can be of interest, so it need not be asked at all. */
  ignoresCluster(target: Target): boolean;
}

/** Applies the `jobs` entries: every one that matches, later ones winning. */
export function createPolicy(config: Config): FleetPolicy {
  const byMatches = new Map<string, JobSettings>();
  const byTarget = new WeakMap<Target, Map<string | undefined, JobSettings>>();

  function resolve(target: Target | undefined, jobName: string | undefined): JobSettings {
    const matches = config.jobs.map((rule) => matchesCluster(rule, target) && test(rule.match.job_name, jobName));
    const key = matches.map(Number).join('');
    const settings =
      byMatches.get(key) ??
      combine(
        config,
        config.jobs.filter((_, index) => matches[index]),
      );
    byMatches.set(key, settings);
    return settings;
  }
  const forAll = config.jobs.length === 0 ? combine(config, []) : undefined;

  function settingsFor(target: Target | undefined, jobName?: string): JobSettings {
    if (forAll || !target) return forAll ?? resolve(target, jobName);
    let known = byTarget.get(target);
    // A session cluster sees new names for ever.
    if (!known || known.size > 10_000) {
      known = new Map();
      byTarget.set(target, known);
    }
    const settings = known.get(jobName) ?? resolve(target, jobName);
    known.set(jobName, settings);
    return settings;
  }

  return {
    platformOwner: config.platform_owner,
    expectedJobs: config.expected_jobs,
    settingsFor,
    ignoresCluster: (target) =>
      !forAll &&
      resolve(target, undefined).ignore &&
      !config.jobs.some((rule) => rule.ignore === false && rule.match.job_name && matchesCluster(rule, target)),
  };
}

function combine(config: Config, rules: readonly JobRule[]): JobSettings {
  return {
    owner: rules.findLast(({ owner }) => owner !== undefined)?.owner,
    ignore: rules.findLast(({ ignore }) => ignore !== undefined)?.ignore ?? false,
    problems: resolveProblems([config.problems, ...rules.map(({ problems }) => problems ?? {})]),
  };
}

function matchesCluster({ match }: JobRule, target: Target | undefined): boolean {
  return (
    test(match.flink_cluster, target?.id) &&
    test(match.cluster_name, target?.name) &&
    test(match.source, target?.source) &&
    test(match.user, target?.user) &&
    test(match.namespace, target?.namespace) &&
    (test(match.queue, target?.queue) || test(match.queue, otherSpelling(target?.queue))) &&
    (!match.tag || (target?.tags.some((tag) => test(match.tag, tag)) ?? false))
  );
}

/** Hadoop 3.4 began to report queues with `root.` in front. */
function otherSpelling(queue: string | undefined): string | undefined {
  return queue && (queue.startsWith('root.') ? queue.slice('root.'.length) : `root.${queue}`);
}

function test(pattern: RegExp | undefined, value: string | undefined): boolean {
  return !pattern || (value !== undefined && pattern.test(value));
}
