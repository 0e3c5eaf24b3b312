import { readPerSubtask } from '../../flink/subtask-metrics.ts';
import { readSubtasks } from '../../flink/subtasks.ts';
import { TASK } from '../../flink/vertex-metric-ids.ts';
import { isWarmingUp, type Outliers } from '../../model/flow.ts';
import type { Vertex } from '../../model/job.ts';
import type { CloserLooks } from '../../problems/problem.ts';
import type { Visit } from '../visit.ts';
import { DIAGNOSIS_LIFETIME } from './collector.ts';

/** Reads single subtasks only where a problem wants to know which one stands out, and not again for a while. */
export async function collectOutliers(
  vertex: Vertex,
  seen: CloserLooks['busiestSubtask'],
  known: Outliers | undefined,
  visit: Visit,
): Promise<Outliers | undefined> {
  const { job, vertex: flow } = seen;
  const byLoad = visit.wants('busiestSubtask', seen, job);
  const byWatermark = visit.wants('oldestWatermark', seen, job);
  if (!byLoad && !byWatermark) return undefined;
  const covers = known && (!byLoad || 'busiest' in known) && (!byWatermark || 'oldestWatermark' in known);
  // Until the warm-up ends, one TaskManager may show rates while another shows none, and the wrong subtask stands out.
  const isCurrent = ({ readAt }: Outliers): boolean =>
    isWarmingUp(job, readAt) ? isWarmingUp(job, visit.now()) : visit.now() - readAt < DIAGNOSIS_LIFETIME;
  if (covers && isCurrent(known)) return known;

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
    // An empty reply does not show that the load is even.
    if (indexOfMost(busy) === undefined || indexOfMost(records) === undefined) return known;
    outliers = { ...outliers, busiest: busiestOf(busy, records, at) };
  }
  if (byWatermark && flow.emittedWatermark) {
    const oldest = indexOfMost((await read(flow.emittedWatermark.metricId)).map((value) => value && -value));
    outliers = { ...outliers, oldestWatermark: oldest === undefined ? undefined : at(oldest) };
  }
  return outliers;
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
  // Several subtasks can be saturated. The one with the most records is then the likely cause.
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
