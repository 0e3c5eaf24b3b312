import type { Cluster } from '../../model/cluster.ts';
import type { FailureClass } from '../../model/failure.ts';
import { groupBy } from '../../model/group-by.ts';
import { isDefaultJobName, mayBeSameHost } from '../../model/names.ts';
import type { Timestamp } from '../../model/units.ts';
import { formatDuration, formatList, formatNumber } from '../../text/format.ts';
import { type HostFailure, hostFailuresOf } from '../common/host-failures.ts';
import { mention } from '../common/wording.ts';
import { count, defineProblem, duration, FINE } from '../problem.ts';

/** These failures come from the job itself, so they can occur on any host that it runs on. */
const OWN_FAILURES: readonly FailureClass[] = ['user_code', 'external_system', 'class_conflict', 'heap_oom'];
/** A healthy TaskManager has 100 to 200 threads. */
const MANY_THREADS = 500;

export const hostSuspect = defineProblem({
  id: 'host_suspect',
  scope: 'host',
  severity: 'critical',
  condition:
    'Tasks or checkpoints of at least `jobs` jobs from different clusters failed on one host within `window`. A job that fails in the same way on other hosts, for a reason of its own such as its code, does not count.',
  causes: [],
  parameters: { jobs: count(3), window: duration('15m') },
  explains: [],
  needs: [],
  detect({ host, failures, fleet, now }, { jobs, window }) {
    const hostRelated = failures.filter((failure) => !followsTheJob(failure, now - window)).sort((a, b) => b.at - a.at);
    const firstOfCluster = new Map(hostRelated.map((failure) => [failure.cluster, failure]));
    // A job that is submitted again and again is one job, on a new cluster each time.
    const byJob = groupBy(firstOfCluster.values(), ({ job }) => (isDefaultJobName(job.name) ? job : job.name));
    const affected = [...byJob.values()]
      .flatMap((own) => own.at(-1) ?? [])
      .sort((a, b) => a.job.name.localeCompare(b.job.name));
    if (affected.length < jobs) return FINE;

    const since = Math.min(...affected.map(({ at }) => at));
    const names = formatList(
      affected.map(({ job }) => mention(job.name)),
      10,
    );
    const outOfThreads = affected.some((failure) => failure.class === 'thread_limit');
    const threadsSentence = mostThreads(
      fleet,
      affected.map((failure) => failure.host).find((name) => name.length > host.length) ?? host,
    );
    const lead = `${affected.length} jobs of different clusters failed on ${host} within ${formatDuration(now - since)}${outOfThreads ? ', out of threads' : ''}: ${names}.`;
    return [
      {
        host,
        since,
        summary: threadsSentence ? `${lead} ${threadsSentence}` : lead,
        advice: outOfThreads
          ? 'Count threads by process on the host with `ps -eo nlwp,pid,args --sort=-nlwp`, and stop the job that leaks them.'
          : "Check the host's disks, memory, network and kernel log. Drain it if in doubt.",
      },
    ];
  },
  closerLook: {
    eachTaskManager: ({ threads = 0 }) => threads >= MANY_THREADS,
  },
});

function followsTheJob({ cluster, job, host, class: failureClass }: HostFailure, since: Timestamp): boolean {
  if (!OWN_FAILURES.includes(failureClass)) return false;
  return hostFailuresOf(cluster, job, since).some(
    (other) => other.class === failureClass && !mayBeSameHost(other.host, host),
  );
}

function mostThreads(fleet: ReadonlyMap<string, Cluster>, host: string): string | undefined {
  let most = 0;
  let sentence: string | undefined;
  for (const { jvms, jobs, target } of fleet.values()) {
    for (const { id, host: own, threads = 0 } of jvms?.perTaskManager?.list ?? []) {
      if (threads <= most || own === undefined || !mayBeSameHost(own, host)) continue;
      most = threads;
      const names = formatList(jobs.filter(({ end }) => !end).map(({ name }) => mention(name)));
      sentence = `Most threads there, ${formatNumber(threads)}, belong to TaskManager ${id} of ${target.id}${names && ` (${names})`}.`;
    }
  }
  return sentence;
}
