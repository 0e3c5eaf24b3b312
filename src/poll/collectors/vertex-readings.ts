import { listVertexMetrics, type VertexMetricIds } from '../../flink/vertex-metric-ids.ts';
import { readVertexMetrics, type VertexReading } from '../../flink/vertex-metrics.ts';
import type { Job, Vertex } from '../../model/job.ts';
import { allTasksUp } from '../../model/tasks.ts';
import type { Visit } from '../visit.ts';

/** Connectors and user code register some metrics only later, so the ids are listed again after this many rounds. */
const ROUNDS_PER_LISTING = 10;

export interface VertexReadings {
  readonly byVertex: ReadonlyMap<Vertex, VertexReading>;
  /** Every running vertex gave its values. */
  readonly complete: boolean;
}

/** One request for each vertex whose tasks all run. */
export async function readVertices(job: Job, vertices: readonly Vertex[], visit: Visit): Promise<VertexReadings> {
  const running = vertices.filter(({ tasks }) => tasks.running > 0 && allTasksUp(tasks));
  const { vertexIds } = visit.notesOn(job);
  const { custom_metrics, poll } = visit.context.config;
  const isOld = ({ id, inputs }: Vertex): boolean =>
    (inputs.length === 0 || custom_metrics.length > 0) &&
    visit.now() - (vertexIds.get(id)?.at ?? Infinity) >= ROUNDS_PER_LISTING * poll.detail_interval;
  // One a round, the longest unseen, so that the cost stays flat.
  const [oldest] = running
    .filter(isOld)
    .sort((a, b) => (vertexIds.get(a.id)?.at ?? 0) - (vertexIds.get(b.id)?.at ?? 0));
  if (oldest) vertexIds.delete(oldest.id);

  const byVertex = new Map<Vertex, VertexReading>();
  for (const vertex of running) {
    const ids = vertexIds.get(vertex.id)?.ids ?? (await listIds(job, vertex, vertices, visit));
    const reading = ids && (await readVertexMetrics(visit.api, job.id, vertex, ids));
    if (reading?.outdated) vertexIds.delete(vertex.id);
    if (reading) byVertex.set(vertex, reading);
  }
  return {
    byVertex,
    complete: byVertex.size === running.length && [...byVertex.values()].every(({ outdated }) => !outdated),
  };
}

async function listIds(
  job: Job,
  vertex: Vertex,
  vertices: readonly Vertex[],
  visit: Visit,
): Promise<VertexMetricIds | undefined> {
  const ids = await listVertexMetrics(visit.api, job.id, vertex, {
    isLast: !vertices.some(({ inputs }) => inputs.includes(vertex.id)),
    customPatterns: visit.context.config.custom_metrics.map(({ match }) => match),
  });
  if (ids) visit.notesOn(job).vertexIds.set(vertex.id, { ids, at: visit.now() });
  return ids;
}
