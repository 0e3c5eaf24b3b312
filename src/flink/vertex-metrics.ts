import type { Spread, VertexFlow, VertexMeasurements, Watermarks } from '../model/flow.ts';
import type { Vertex } from '../model/job.ts';
import { merged } from '../model/merged.ts';
import type { FlinkApi } from './api.ts';
import { connectorFigures } from './connector-figures.ts';
import { type Aggregate, combine, hasLargest, isMeasured, readAggregates } from './metrics.ts';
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
  readonly hasUncountedSink: boolean;
  /** For each custom metric, the aggregates of the ids that it matched. */
  readonly custom: readonly (readonly Aggregate[])[];
  readonly outdated: boolean;
  /** Flink 1.13 and 1.14 keep the metrics of the subtasks that a scale-in removed, and add them to every aggregate. */
  readonly hasRemovedSubtasks: boolean;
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
  const recordsOut = total([TASK.recordsOut])?.sum;
  const [read, taken] = [total(ids.sourceRecords), total(ids.sinkRecords)];
  const ownRate = one(ids.rate);
  const watermarks = (wanted: readonly string[]): Watermarks | undefined => toWatermarks(one(wanted[0]));
  return {
    measurements: {
      recordsIn: total([TASK.recordsIn])?.sum,
      recordsOut,
      results: (recordsOut ?? 0) + (taken?.sum ?? 0),
      rate: isMeasured(ownRate) ? { min: ownRate.min, max: ownRate.max, sum: ownRate.sum } : undefined,
      busy: scale(one(TASK.busy), 1000),
      backpressured: scale(one(TASK.backpressured), 1000),
      inputPool: scale(one(ids.inputPool), 1),
      outputPool: scale(one(ids.outputPool), 1),
      idle: scale(one(ids.idle), 1000),
      skew: skewOf(rate ?? one(isSource ? TASK.recordsOut : TASK.recordsIn), vertex),
      inputWatermark: isSource
        ? undefined
        : later(watermarks([TASK.inputWatermark]), watermarks(ids.combinedWatermarks)),
      emittedWatermark: emittedWatermark(ids.emittedWatermarks, values),
      windowWatermark: watermarks(ids.windowWatermarks),
      windowedRecords: total(ids.windowedRecords)?.sum,
      lateRecords: total(ids.lateRecords)?.sum,
      usesTransactions: ids.transactions.some((id) => (one(id)?.max ?? 0) > 0),
      source: vertex.plan?.bringsRows
        ? merged(connectorFigures(ids, values), { read: read?.sum, fetched: total(ids.fetchedRecords)?.sum })
        : undefined,
    },
    metrics: signalValues(ids.signals, values),
    read,
    taken,
    hasUncountedSink: ids.hasUncountedSink,
    custom: ids.custom.map((matched) => matched.flatMap((id) => one(id) ?? [])),
    outdated,
    hasRemovedSubtasks: [TASK.recordsIn, TASK.recordsOut, ...ids.sourceRecords].some(
      (id) => subtasksIn(one(id)) > vertex.parallelism,
    ),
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
    // The largest value is good although another subtask has none.
    const parts = ids.map((id) => values.get(id)).filter(aggregate === 'max' ? hasLargest : isMeasured);
    if (parts.length === ids.length) found[name] = combine(parts, aggregate);
  }
  return found;
}

/** It is 0 if all values are. */
function subtasksIn(aggregate: Aggregate | undefined): number {
  return aggregate?.avg ? Math.round(aggregate.sum / aggregate.avg) : 0;
}

/** Unknown if a part is missing, or if fewer than `subtasks` have reported: a partial sum would look like a reset. */
function addUp(parts: readonly (Aggregate | undefined)[], subtasks: number): Count | undefined {
  if (parts.length === 0) return undefined;
  const total = { sum: 0, min: 0, max: 0 };
  for (const part of parts) {
    if (!isMeasured(part) || (part.avg > 0 && subtasksIn(part) < subtasks)) return undefined;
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

function later(ofTask: Watermarks | undefined, combined: Watermarks | undefined): Watermarks | undefined {
  return ofTask && (combined?.min ?? -Infinity) > (ofTask.min ?? -Infinity) ? combined : ofTask;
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
