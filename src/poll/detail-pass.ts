import { readOverview } from '../flink/cluster.ts';
import { readJobMetrics } from '../flink/job-metrics.ts';
import type { Cluster } from '../model/cluster.ts';
import { isFullyRunning, type Job } from '../model/job.ts';
import type { Timestamp } from '../model/units.ts';
import { runCollectors } from './collectors/collector.ts';
import { failures } from './collectors/failures.ts';
import { collectFlow, noFlow } from './collectors/flow.ts';
import { freshnessOf } from './collectors/freshness.ts';
import { collectJvms } from './collectors/jvms.ts';
import { withRestartCount } from './collectors/restarts.ts';
import type { Visit } from './visit.ts';

/** Everything that comes from Flink's metrics. The caller has started a fetch, and waited for it. */
export async function readDetail(visit: Visit): Promise<void> {
  visit.updateCluster(await visit.attempt<Partial<Cluster>>(() => readOverview(visit.api), { resources: undefined }));
  let stalledSince: Timestamp | undefined;
  for (const { id } of visit.cluster.jobs) {
    const job = visit.job(id);
    if (!job || job.end) continue;
    const outcome = await visit.attempt(() => readJob(job, visit), { changes: { flow: undefined } });
    stalledSince ??= outcome.stalledSince;
    // If the tasks changed meanwhile, the values may be of the dead ones.
    const changed = visit.job(id)?.changedAt !== job.changedAt && job.type !== 'batch';
    if (!changed) visit.updateJob(job, outcome.changes);
    // The restart counter can be the first sign of a failure.
    await runCollectors([failures], id, visit);
  }
  const jvms = stalledSince === undefined ? await collectJvms(visit) : { readAt: visit.now() };
  visit.updateCluster({ jvms, metricsStalledSince: stalledSince });
}

interface Outcome {
  readonly changes: Partial<Job>;
  readonly stalledSince?: Timestamp;
}

async function readJob(job: Job, visit: Visit): Promise<Outcome> {
  const metrics = await readJobMetrics(visit.api, job.id);
  const now = visit.now();
  const notes = visit.notesOn(job);
  const uptimes = { current: metrics.uptime, last: notes.uptime };
  notes.uptime = metrics.uptime;
  const restarts = withRestartCount(job, metrics, now);

  const { graph } = job;
  const working = job.type === 'batch' ? job.state === 'running' : isFullyRunning(job);
  if (!working) return { changes: { restarts, flow: noFlow(now) } };
  if (!graph || graph.readAt < job.changedAt) return { changes: { restarts } };

  const freshness = freshnessOf(job, uptimes, visit.settings().metrics_stalled.after, now);
  if (freshness.kind === 'stalled') return { changes: { restarts, flow: noFlow(now) }, stalledSince: freshness.since };
  if (freshness.kind === 'outdated') return { changes: { restarts, flow: noFlow(now) } };
  const { flow, records } = await collectFlow(job, graph, metrics, visit);
  return { changes: { restarts, flow, records } };
}
