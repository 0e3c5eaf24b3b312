import type { JobMetrics } from '../../flink/job-metrics.ts';
import { readSubtasks } from '../../flink/subtasks.ts';
import type { Flow, Records, VertexFlow } from '../../model/flow.ts';
import type { Graph, Job, Vertex } from '../../model/job.ts';
import type { Timestamp } from '../../model/units.ts';
import type { Visit } from '../visit.ts';
import { customValues } from './custom-values.ts';
import { collectOutliers } from './outliers.ts';
import { advance, mayHaveReset, type Resets, totalOf } from './records.ts';
import { withHistory } from './vertex-history.ts';
import { readVertices, type VertexReadings } from './vertex-readings.ts';

/** Known to have nothing that can be trusted, as opposed to not read. */
export function noFlow(readAt: Timestamp): Flow {
  return { readAt, compared: true, vertices: {}, custom: [] };
}

/** For a job whose metrics are fresh. */
export async function collectFlow(
  job: Job,
  graph: Graph,
  { uptime }: JobMetrics,
  visit: Visit,
): Promise<Pick<Job, 'flow' | 'records'>> {
  const readAt = visit.now();
  const readings = await readVertices(job, graph.vertices, visit);
  const records = await advanceRecords(job, graph, readings, readAt, visit);
  const before = job.flow;
  // Flink fetches at most every ten seconds. Comparing a fetch with itself would show a standstill.
  if (before && uptime !== undefined && uptime === before.uptime && records.in === job.records.in) return job;

  const rate = (now?: number, then?: number, since?: Timestamp): number | undefined =>
    now !== undefined && then !== undefined && since !== undefined && readAt > since
      ? (now - then) / (readAt - since)
      : undefined;
  const congested =
    (job.checkpoints?.run.count ?? 0) > 0 ||
    [...readings.byVertex.values()].some(({ flow }) => (flow.backpressured?.max ?? 0) > 0.1);
  const vertices: Record<string, VertexFlow> = {};
  for (const [vertex, reading] of readings.byVertex) {
    const then = job.records.sources[vertex.id];
    const readRate = reading.read && rate(records.sources[vertex.id]?.total, then?.total, then?.at);
    const flow = withHistory(reading.flow, before?.vertices[vertex.id], readRate, readAt);
    const outliers = await visit.attempt(() => collectOutliers({ job, vertex, flow, congested }, visit), flow.outliers);
    vertices[vertex.id] = { ...flow, outliers };
  }

  const confirmed = records.at === readAt;
  const flow: Flow = {
    readAt,
    uptime,
    compared: before !== undefined && Object.keys(before.vertices).length > 0,
    vertices,
    rateIn: confirmed ? rate(records.in, job.records.in, job.records.at) : undefined,
    rateOut: confirmed ? rate(records.out, job.records.out, job.records.at) : undefined,
    custom: readings.complete ? customValues(visit.context.config.custom_metrics, [...readings.byVertex.values()]) : [],
  };
  return { flow: readings.byVertex.size === 0 ? noFlow(readAt) : flow, records };
}

async function advanceRecords(
  job: Job,
  graph: Graph,
  { byVertex, complete }: VertexReadings,
  at: Timestamp,
  visit: Visit,
): Promise<Records> {
  const sources = { ...job.records.sources };
  const sinks = { ...job.records.sinks };
  const lastRestartAt = Math.max(job.startedAt, graph.runningSince ?? 0);
  for (const [vertex, { read, taken }] of byVertex) {
    const source = sources[vertex.id];
    const sink = sinks[vertex.id];
    const suspect = mayHaveReset(source, read, lastRestartAt) || mayHaveReset(sink, taken, lastRestartAt);
    const resets = suspect
      ? await countResets(job, vertex, Math.max(source?.at ?? 0, sink?.at ?? 0), visit)
      : undefined;
    if (read) sources[vertex.id] = advance(source, read, resets, at);
    if (taken) sinks[vertex.id] = advance(sink, taken, resets, at);
  }
  // A source that joined the total later would bring its whole past with it.
  const roots = graph.vertices.filter(({ inputs }) => inputs.length === 0);
  const isCurrent = (vertex: Vertex): boolean =>
    sources[vertex.id] !== undefined && (!byVertex.has(vertex) || sources[vertex.id]?.at === at);
  if (!complete || byVertex.size === 0 || !roots.every(isCurrent)) return job.records;
  return { sources, sinks, in: totalOf(sources), out: totalOf(sinks), at };
}

async function countResets(job: Job, vertex: Vertex, since: Timestamp, visit: Visit): Promise<Resets> {
  const subtasks = await readSubtasks(visit.api, job.id, vertex.id);
  return { subtasks: subtasks.filter(({ startedAt = 0 }) => startedAt > since).length, of: subtasks.length };
}
