import type { FlinkMetric } from '../model/flow.ts';
import type { Vertex } from '../model/job.ts';
import { type FlinkApi, vertexPath } from './api.ts';
import { type MetricQuery, metricQuery } from './metric-query.ts';
import { listMetrics } from './metrics.ts';
import { sharedValues } from './shared-values.ts';

export const TASK = {
  recordsIn: 'numRecordsIn',
  recordsOut: 'numRecordsOut',
  rateIn: 'numRecordsInPerSecond',
  rateOut: 'numRecordsOutPerSecond',
  busy: 'busyTimeMsPerSecond',
  backpressured: 'backPressuredTimeMsPerSecond',
  inputWatermark: 'currentInputWatermark',
} as const;

/** What stands in for busy time before Flink 1.13. */
const STAND_INS = {
  idle: ['idleTimeMsPerSecond'],
  input: ['Shuffle.Netty.Input.Buffers.inPoolUsage', 'buffers.inPoolUsage'],
  output: ['Shuffle.Netty.Output.Buffers.outPoolUsage', 'buffers.outPoolUsage'],
} as const;

/** A vertex may chain any number of operators, and a pattern may match a metric per partition. */
const MAX_PER_ROLE = 50;
const MAX_PER_CUSTOM_METRIC = 200;

/** Which of a vertex's metrics are worth reading, and what each one is. */
export interface VertexMetricIds {
  readonly all: MetricQuery;
  /** A task's own counters miss what happens inside its chain, so records are counted at these operators. */
  readonly sourceRecords: readonly string[];
  readonly sinkRecords: readonly string[];
  readonly emittedWatermarks: readonly string[];
  readonly lateRecords: readonly string[];
  readonly inputPool?: string;
  readonly outputPool?: string;
  readonly idle?: string;
  /** For each of the signals' Flink metrics, the ids under which the vertex has it. */
  readonly signals: readonly (FlinkMetric & { readonly ids: readonly string[] })[];
  /** In the order of the patterns. */
  readonly custom: readonly (readonly string[])[];
}

export function aggregatesPath(jobId: string, vertexId: string): string {
  return `${vertexPath(jobId, vertexId)}/subtasks/metrics`;
}

export interface VertexRole {
  readonly isLast: boolean;
  readonly flinkMetrics: readonly FlinkMetric[];
  readonly customPatterns: readonly RegExp[];
}

const shared = sharedValues<VertexMetricIds>();

/** `undefined` while Flink has no metrics of the vertex. */
export async function listVertexMetrics(
  api: FlinkApi,
  jobId: string,
  vertex: Vertex,
  { isLast, flinkMetrics, customPatterns }: VertexRole,
): Promise<VertexMetricIds | undefined> {
  const listed = await listMetrics(api, aggregatesPath(jobId, vertex.id));
  if (listed.length === 0) return undefined;
  const has = (id: string): boolean => listed.includes(id);
  const pick = (pattern: RegExp, most = MAX_PER_ROLE): string[] =>
    listed
      .filter((id) => pattern.test(id))
      .sort()
      .slice(0, most);
  const orTask = (ids: string[], applies: boolean, taskId: string): string[] =>
    ids.length === 0 && applies && has(taskId) ? [taskId] : ids;

  const isSource = vertex.inputs.length === 0;
  const sinks = pick(/^(Sink_[^.]*|[^.]*__Writer)\.numRecordsIn$/).filter((id) => !/Committer[^.]*\./.test(id));
  const standIns = has(TASK.backpressured)
    ? {}
    : { inputPool: STAND_INS.input.find(has), outputPool: STAND_INS.output.find(has), idle: STAND_INS.idle.find(has) };
  const roles = {
    sourceRecords: orTask(pick(/^Source_[^.]*\.numRecordsOut$/), isSource && !isLast, TASK.recordsOut),
    sinkRecords: orTask(sinks, isLast && !isSource && !/Committer|: end$|^end\b/.test(vertex.name), TASK.recordsIn),
    emittedWatermarks: pick(
      isSource ? /^[^.]+\.currentOutputWatermark$/ : /^[^.]*Watermark[^.]*\.currentOutputWatermark$/,
    ),
    lateRecords: pick(/^[^.]+\.numLateRecordsDropped$/),
  };
  const signals = flinkMetrics.flatMap((metric) => {
    // A task's figure already covers its operators.
    const ids = has(metric.name) ? [metric.name] : listed.filter((id) => id.slice(id.indexOf('.') + 1) === metric.name);
    return ids.length === 0 ? [] : { ...metric, ids: ids.sort().slice(0, MAX_PER_ROLE) };
  });
  const custom = customPatterns.map((pattern) => pick(pattern, MAX_PER_CUSTOM_METRIC));
  const ofTask = Object.values(TASK).filter(has);
  return shared(JSON.stringify([ofTask, standIns, roles, signals, custom]), () => {
    const all = new Set([
      ...ofTask,
      ...Object.values(standIns),
      ...Object.values(roles).flat(),
      ...signals.flatMap(({ ids }) => ids),
      ...custom.flat(),
    ]);
    return { ...roles, ...standIns, signals, custom, all: metricQuery([...all].filter((id) => id !== undefined)) };
  });
}
