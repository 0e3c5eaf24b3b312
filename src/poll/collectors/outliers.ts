import type { ProblemSettings } from '../../config/problem-schema.ts';
import { readSubtasks } from '../../flink/subtasks.ts';
import { TASK } from '../../flink/vertex-metric-ids.ts';
import { readPerSubtask } from '../../flink/vertex-metrics.ts';
import type { Outliers, VertexFlow } from '../../model/flow.ts';
import type { Job, Vertex } from '../../model/job.ts';
import type { Visit } from '../visit.ts';
import { DIAGNOSIS_LIFETIME } from './collector.ts';

interface Scene {
  readonly job: Job;
  readonly vertex: Vertex;
  readonly flow: VertexFlow;
  /** Some vertex of the job is held back, or a checkpoint of it hangs. */
  readonly congested: boolean;
}

/** Reads single subtasks only where the aggregates say that one stands out, and not again for a while. */
export async function collectOutliers(scene: Scene, visit: Visit): Promise<Outliers | undefined> {
  const { job, vertex, flow } = scene;
  const settings = visit.settings(job);
  const byLoad = hasUnevenLoad(scene, settings);
  const byWatermark = hasUnevenWatermarks(flow, settings);
  if (!byLoad && !byWatermark) return undefined;
  const known = flow.outliers;
  const covers = known && (!byLoad || 'busiest' in known) && (!byWatermark || 'oldestWatermark' in known);
  if (covers && visit.now() - known.readAt < DIAGNOSIS_LIFETIME) return known;

  const read = (metricId: string): Promise<(number | undefined)[]> =>
    readPerSubtask(visit.api, job.id, vertex, metricId);
  const subtasks = await readSubtasks(visit.api, job.id, vertex.id);
  const at = (subtask: number): { subtask: number; host?: string } => ({
    subtask,
    host: subtasks.find(({ index }) => index === subtask)?.host,
  });
  let outliers: Outliers = { readAt: visit.now() };

  if (byLoad) {
    const busy = await read(TASK.busy);
    const records = await read(vertex.inputs.length === 0 ? TASK.rateOut : TASK.rateIn);
    outliers = { ...outliers, busiest: busiestOf(busy, records, at) };
  }
  if (byWatermark && flow.emittedWatermark) {
    const oldest = indexOfMost((await read(flow.emittedWatermark.metricId)).map((value) => value && -value));
    outliers = { ...outliers, oldestWatermark: oldest === undefined ? undefined : at(oldest) };
  }
  return outliers;
}

function hasUnevenLoad({ flow: { busy, skew = 0 }, congested }: Scene, { data_skew }: ProblemSettings): boolean {
  if (!busy) return false;
  const skewed = data_skew.enabled && skew >= data_skew.ratio && busy.max > data_skew.busy;
  return skewed || (congested && busy.max >= 0.5 && busy.min <= busy.max * STANDS_OUT);
}

function hasUnevenWatermarks({ emittedWatermark }: VertexFlow, { watermark_stalled }: ProblemSettings): boolean {
  if (!watermark_stalled.enabled || emittedWatermark?.max === undefined) return false;
  return emittedWatermark.max - (emittedWatermark.min ?? -Infinity) >= watermark_stalled.after / 2;
}

const STANDS_OUT = 0.7;

function busiestOf(
  busy: readonly (number | undefined)[],
  records: readonly (number | undefined)[],
  at: (subtask: number) => { subtask: number; host?: string },
): Outliers['busiest'] {
  const busiest = indexOfMost(busy);
  const fullest = indexOfMost(records);
  if (busiest === undefined) return undefined;
  const most = busy[busiest] ?? 0;
  // Several subtasks can be flat out, and then the one with most records is the story.
  if (fullest !== undefined && (busy[fullest] ?? 0) >= most * 0.9 && takesMore(records, fullest))
    return { ...at(fullest), hasMostRecords: true };
  const rivals = busy.filter((value = 0) => value > most * STANDS_OUT).length;
  return rivals <= Math.max(1, busy.length / 4) ? { ...at(busiest), hasMostRecords: false } : undefined;
}

function takesMore(records: readonly (number | undefined)[], subtask: number): boolean {
  const mean = records.reduce<number>((sum, value = 0) => sum + value, 0) / records.length;
  return (records[subtask] ?? 0) > mean * 1.1;
}

function indexOfMost(values: readonly (number | undefined)[]): number | undefined {
  let best: number | undefined;
  for (const [index, value] of values.entries()) {
    if (value !== undefined && (best === undefined || value > (values[best] ?? 0))) best = index;
  }
  return best;
}
