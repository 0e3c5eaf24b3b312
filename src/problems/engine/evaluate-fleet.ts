import type { Cluster } from '../../model/cluster.ts';
import type { ProblemState } from '../../model/finding.ts';
import type { Job } from '../../model/job.ts';
import type { SourceStatus } from '../../model/source.ts';
import type { Timestamp } from '../../model/units.ts';
import { mishapsOf } from '../processes/host-suspect.ts';
import { examine, type Policy } from './evaluate.ts';

export interface FleetCircumstances {
  readonly policy: Policy;
  readonly now: Timestamp;
  readonly once: boolean;
  readonly sources: readonly SourceStatus[];
  readonly clusters: ReadonlyMap<string, Cluster>;
  /** Those for which `hasFailures` holds. */
  readonly withFailures: Iterable<Cluster>;
  readonly earlier: readonly ProblemState[];
}

/** The problems that belong to no single cluster: those of sources, hosts and expected jobs. */
export function judgeFleet(circumstances: FleetCircumstances): ProblemState[] {
  return [...judgeSources(circumstances), ...judgeHosts(circumstances), ...judgeExpectedJobs(circumstances)];
}

function judgeSources({ policy, now, once, sources, earlier }: FleetCircumstances): ProblemState[] {
  return sources.flatMap((source) =>
    examine({
      scope: 'source',
      subject: { source, now, once },
      key: source.name,
      identity: { source: source.name, owner: policy.platformOwner },
      settings: policy.settingsFor(undefined).problems,
      earlier,
    }),
  );
}

export function hasFailures({ jobs }: Cluster): boolean {
  return jobs.some((job) => job.failures ?? job.failedCheckpointCulprit);
}

function judgeHosts({ policy, now, once, clusters, withFailures, earlier }: FleetCircumstances): ProblemState[] {
  const settings = policy.settingsFor(undefined).problems;
  const troubledAt = new Map<string, Set<Cluster>>();
  for (const cluster of withFailures) {
    for (const job of cluster.jobs) {
      for (const { machine } of mishapsOf(job, now + cluster.clockOffset - settings.host_suspect.window))
        troubledAt.set(machine, (troubledAt.get(machine) ?? new Set()).add(cluster));
    }
  }
  return [...troubledAt].flatMap(([host, troubled]) =>
    examine({
      scope: 'host',
      subject: { host, troubled: [...troubled], fleet: clusters, now, once },
      key: host,
      identity: { owner: policy.platformOwner },
      settings,
      earlier,
    }),
  );
}

function judgeExpectedJobs({ policy, now, once, sources, clusters, earlier }: FleetCircumstances): ProblemState[] {
  if (policy.expectedJobs.length === 0) return [];
  const lastOfName = new Map<string, Job>();
  for (const { jobs } of clusters.values()) {
    for (const job of jobs) if (!job.end || !lastOfName.has(job.name)) lastOfName.set(job.name, job);
  }
  const failing = new Set(sources.filter((source) => source.failing).map(({ name }) => name));
  const blind =
    sources.some(({ requestError, listedAt }) => requestError && listedAt === undefined) ||
    [...clusters.values()].some(
      ({ target, requestError, lastSuccessAt }) =>
        requestError && lastSuccessAt === undefined && failing.has(target.source),
    );
  return policy.expectedJobs.flatMap((name) => {
    const job = lastOfName.get(name);
    const { owner, problems } = policy.settingsFor(undefined, name);
    // The owner must outlive the last job of that name, or the page would start anew for somebody else.
    const earlierOwner = earlier.find(({ subject }) => subject === name)?.findings[0]?.owner;
    return examine({
      scope: 'expected_job',
      subject: { name, live: job !== undefined && !job.end, blind, now, once },
      key: name,
      identity: { jobName: name, owner: owner ?? job?.owner ?? earlierOwner ?? policy.platformOwner },
      settings: problems,
      earlier,
    });
  });
}
