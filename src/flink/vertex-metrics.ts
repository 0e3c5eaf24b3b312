import type { Spread, VertexFlow, VertexMeasurements, Watermarks } from '../model/flow.ts';
import type { Vertex } from '../model/job.ts';
import { type FlinkApi, vertexPath } from './api.ts';
import { metricQuery } from './metric-query.ts';
import { type Aggregate, combine, readAggregates, readValues } from './metrics.ts';
import { aggregatesPath, TASK, type VertexMetricIds } from './vertex-metric-ids.ts';

/** A counter over the subtasks of a vertex. */
export interface Count extends Spread {
  readonly sum: number;
}

export interface VertexReading {
  readonly measurements: VertexMeasurements;
  readonly metrics: VertexFlow['metrics'];
  readonly read?: Count;
  readonly taken?: Count;
  /** For each custom metric, the aggregates of the ids that it matched. */
  readonly custom: readonly (readonly Aggregate[])[];
  readonly outdated: boolean;
}

/** One request, whatever the parallelism. */
export async function readVertexMetrics(
  api: FlinkApi,
  jobId: string,
  vertex: Vertex,
  ids: VertexMetricIds,
): Promise<VertexReading> {
  const { values, outdated } = await readAggregates(api, aggregatesPath(jobId, vertex.id), ids.all);
  const one = (id: string | undefined): Aggregate | undefined => (id === undefined ? undefined : values.get(id));
  const total = (wanted: readonly string[]): Count | undefined => addUp(wanted.map(one), vertex.tasks.running);
  const isSource = vertex.inputs.length === 0;
  const rate = one(isSource ? TASK.rateOut : TASK.rateIn);
  return {
    measurements: {
      recordsIn: total([TASK.recordsIn])?.sum,
      recordsOut: total([TASK.recordsOut])?.sum,
      busy: scale(one(TASK.busy), 1000),
      backpressured: scale(one(TASK.backpressured), 1000),
      inputPool: scale(one(ids.inputPool), 1),
      outputPool: scale(one(ids.outputPool), 1),
      idle: scale(one(ids.idle), 1000),
      skew: skewOf(rate ?? one(isSource ? TASK.recordsOut : TASK.recordsIn), vertex),
      inputWatermark: isSource ? undefined : toWatermarks(one(TASK.inputWatermark)),
      emittedWatermark: emittedWatermark(ids.emittedWatermarks, values),
      lateRecords: total(ids.lateRecords)?.sum,
    },
    metrics: signalValues(ids.signals, values),
    read: total(ids.sourceRecords),
    taken: total(ids.sinkRecords),
    custom: ids.custom.map((matched) => matched.flatMap((id) => one(id) ?? [])),
    outdated,
  };
}

const NO_VALUES: VertexFlow['metrics'] = {};

/** Not every subtask needs to have the metric: a source registers some only where it has a partition. */
function signalValues(
  signals: VertexMetricIds['signals'],
  values: ReadonlyMap<string, Aggregate>,
): VertexFlow['metrics'] {
  if (signals.length === 0) return NO_VALUES;
  const found: Record<string, number> = {};
  for (const { name, aggregate, ids } of signals) {
    const parts = ids.map((id) => values.get(id)).filter(isMeasured);
    if (parts.length === ids.length) found[name] = combine(parts, aggregate);
  }
  return found;
}

/** Flink writes a negative number or the largest one where it has no value. */
function isMeasured(part: Aggregate | undefined): part is Aggregate {
  return part !== undefined && part.min >= 0 && part.max < 9e18;
}

/** Unknown if a part is missing, or if fewer than `subtasks` have reported: a partial sum would look like a reset. */
function addUp(parts: readonly (Aggregate | undefined)[], subtasks: number): Count | undefined {
  if (parts.length === 0) return undefined;
  const total = { sum: 0, min: 0, max: 0 };
  for (const part of parts) {
    if (!isMeasured(part) || (part.avg > 0 && Math.round(part.sum / part.avg) < subtasks)) return undefined;
    total.sum += part.sum;
    total.min += part.min;
    total.max += part.max;
  }
  return total;
}

function scale(aggregate: Aggregate | undefined, whole: number): Spread | undefined {
  if (!aggregate || aggregate.min < 0) return undefined;
  return { min: Math.min(1, aggregate.min / whole), max: Math.min(1, aggregate.max / whole) };
}

const MAX_SKEW = 1000;

function skewOf(records: Aggregate | undefined, { parallelism, tasks }: Vertex): number | undefined {
  if (!records || records.max <= 0 || parallelism < 2 || tasks.running < parallelism) return undefined;
  const others = Math.max(0, records.sum - records.max) / (parallelism - 1);
  return Math.min(MAX_SKEW, records.max / others);
}

/** The smallest 64-bit number means "none yet", and the largest that the input has ended. */
function toWatermarks(aggregate: Aggregate | undefined): Watermarks | undefined {
  if (!aggregate || aggregate.min > 9e18) return undefined;
  const time = (value: number): number | undefined => (Math.abs(value) < 9e18 ? value / 1000 : undefined);
  return { min: time(aggregate.min), max: time(aggregate.max) ?? time(aggregate.min) };
}

/** Of the chain's operators that emit watermarks, the one furthest behind. */
function emittedWatermark(
  ids: readonly string[],
  values: ReadonlyMap<string, Aggregate>,
): VertexFlow['emittedWatermark'] {
  let oldest: VertexFlow['emittedWatermark'];
  for (const metricId of ids) {
    const each = toWatermarks(values.get(metricId));
    if (each?.max === undefined) continue;
    if (!oldest || (each.min ?? -Infinity) < (oldest.min ?? -Infinity)) oldest = { metricId, ...each };
  }
  return oldest;
}

/** Past this many, the requests would cost more than the subtask's number is worth. */
const MAX_SUBTASKS_READ = 2048;

/** One value for each subtask, in order; `undefined` where there is none. */
export async function readPerSubtask(
  api: FlinkApi,
  jobId: string,
  vertex: Vertex,
  metricId: string,
): Promise<(number | undefined)[]> {
  if (vertex.parallelism > MAX_SUBTASKS_READ) return [];
  const ids = Array.from({ length: vertex.parallelism }, (_, subtask) => `${subtask}.${metricId}`);
  const values = await readValues(api, `${vertexPath(jobId, vertex.id)}/metrics`, metricQuery(ids));
  return ids.map((id) => values.get(id));
}
