import type { Cluster } from '../../model/cluster.ts';
import type { FailureClass } from '../../model/failure.ts';
import type { Job } from '../../model/job.ts';
import { isDefaultJobName, machineOf } from '../../model/names.ts';
import type { Timestamp } from '../../model/units.ts';
import { formatDuration, formatList, formatNumber } from '../../text/format.ts';
import { mention } from '../common/wording.ts';
import { count, defineProblem, duration, FINE } from '../problem.ts';

interface Mishap {
  readonly machine: string;
  readonly at: Timestamp;
  readonly class: FailureClass;
}

/** Faults that a job takes along to whichever host it runs on. */
const OWN_FAULTS: readonly FailureClass[] = ['user_code', 'external_system', 'class_conflict', 'heap_oom'];

/** Where a job's tasks and checkpoints have failed since a time on its JobManager's clock. */
export function mishapsOf(
  { failures, failedCheckpointCulprit: culprit, checkpoints }: Job,
  since: Timestamp,
): Mishap[] {
  const mishaps: Mishap[] = [];
  for (const { host, at, class: failureClass } of failures?.entries ?? []) {
    if (at < since) break;
    if (host) mishaps.push({ machine: machineOf(host), at, class: failureClass });
  }
  const at = checkpoints?.run.latest?.endedAt;
  if (culprit?.host && at && at >= since)
    mishaps.push({ machine: machineOf(culprit.host), at, class: 'checkpoint_failure' });
  return mishaps;
}

export const hostSuspect = defineProblem({
  id: 'host_suspect',
  scope: 'host',
  severity: 'critical',
  condition:
    'Tasks or checkpoints of `jobs` jobs from different clusters failed on one host within `window`. A job whose own fault follows it from host to host does not count.',
  causes: [],
  parameters: { jobs: count(3), window: duration('15m') },
  explains: [],
  detect({ host, troubled, fleet, now }, { jobs, window }) {
    const found = troubled.flatMap((cluster) => victimIn(cluster, host, now - window) ?? []);
    // A job that is submitted again and again is one job, on a new cluster each time.
    const victims = [
      ...new Map(found.map((victim) => [isDefaultJobName(victim.name) ? victim : victim.name, victim])).values(),
    ];
    if (victims.length < jobs) return FINE;

    const since = Math.min(...victims.map(({ at }) => at));
    const names = formatList(
      victims.map(({ name }) => mention(name)),
      10,
    );
    const outOfThreads = victims.some((victim) => victim.class === 'thread_limit');
    const hog = mostThreads(fleet, host);
    const lead = `${victims.length} jobs of different clusters failed on ${host} within ${formatDuration(now - since)}${outOfThreads ? ', out of threads' : ''}: ${names}.`;
    return [
      {
        host,
        since,
        summary: hog ? `${lead} ${hog}` : lead,
        advice: outOfThreads
          ? 'Count threads by process on the host with `ps -eo nlwp,pid,args --sort=-nlwp`, and stop the job that leaks them.'
          : "Check the host's disks, memory, network and kernel log. Drain it if in doubt.",
      },
    ];
  },
});

function victimIn(cluster: Cluster, host: string, start: Timestamp): (Mishap & { name: string }) | undefined {
  for (const job of cluster.jobs) {
    const recent = mishapsOf(job, start + cluster.clockOffset);
    const travels = (mishap: Mishap): boolean =>
      OWN_FAULTS.includes(mishap.class) &&
      recent.some((other) => other.class === mishap.class && other.machine !== host);
    const here = recent.findLast((mishap) => mishap.machine === host && !travels(mishap));
    if (here) return { ...here, at: here.at - cluster.clockOffset, name: job.name };
  }
  return undefined;
}

function mostThreads(fleet: ReadonlyMap<string, Cluster>, host: string): string | undefined {
  let most = 0;
  let sentence: string | undefined;
  for (const { jvms, jobs, target } of fleet.values()) {
    for (const { id, host: own, threads = 0 } of jvms?.census?.list ?? []) {
      if (threads <= most || own === undefined || machineOf(own) !== host) continue;
      most = threads;
      const names = formatList(jobs.filter(({ end }) => !end).map(({ name }) => mention(name)));
      sentence = `Most threads there, ${formatNumber(threads)}, belong to TaskManager ${id} of ${target.id}${names && ` (${names})`}.`;
    }
  }
  return sentence;
}
