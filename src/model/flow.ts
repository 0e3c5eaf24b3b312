import type { FlinkTime, Seconds } from './units.ts';

/** The aggregates of a value over the subtasks of a vertex. */
export interface Spread {
  readonly min: number;
  readonly max: number;
}

/** `min` is absent while a subtask has no watermark yet, `max` while none has. */
export interface Watermarks {
  readonly min?: FlinkTime;
  readonly max?: FlinkTime;
}

/** The subtasks that stand out in a vertex whose aggregates are uneven. */
export interface Outliers {
  readonly readAt: FlinkTime;
  readonly busiest?: { readonly subtask: number; readonly host?: string; readonly hasMostRecords: boolean };
  readonly oldestWatermark?: { readonly subtask: number; readonly host?: string };
}

/** A metric of Flink's tasks or operators that is read for a signal of the history. */
export interface FlinkMetric {
  /** As Flink names it, without the operator in front. */
  readonly name: string;
  /** How the subtasks and operators of one vertex add up. */
  readonly aggregate: 'sum' | 'min' | 'max' | 'avg';
}

/** What one request tells about a vertex whose tasks all run. */
export interface VertexMeasurements {
  readonly recordsIn?: number;
  readonly recordsOut?: number;
  /** Shares of time, from Flink 1.13. */
  readonly busy?: Spread;
  readonly backpressured?: Spread;
  /** Shares of the network buffers in use, which is all that older versions offer. */
  readonly inputPool?: Spread;
  readonly outputPool?: Spread;
  /** Share of time spent waiting for input. Read only where there is no busy time, on Flink 1.11 and 1.12. */
  readonly idle?: Spread;
  /** The records of the subtask that takes most, over the mean of the others. */
  readonly skew?: number;
  readonly inputWatermark?: Watermarks;
  /** What the vertex emits, if watermarks start here. */
  readonly emittedWatermark?: Watermarks & { readonly metricId: string };
  readonly lateRecords?: number;
}

/** What happened at a vertex between two readings. */
export interface VertexChange {
  /** When the earlier reading was made. */
  readonly since: FlinkTime;
  readonly recordsIn: number;
  readonly watermarkMoved: boolean;
}

export interface VertexFlow extends VertexMeasurements {
  /** It is earlier than the flow's if the latest request for this vertex failed. */
  readonly readAt: FlinkTime;
  /** The values of the signals' Flink metrics, by Flink's name. */
  readonly metrics: Readonly<Record<string, number>>;
  /** Records a second that its sources read. */
  readonly readRate?: number;
  /** It is absent at the first reading. */
  readonly change?: VertexChange;
  readonly outliers?: Outliers;
}

export interface CustomValue {
  readonly name: string;
  readonly value: number;
}

export interface Flow {
  readonly readAt: FlinkTime;
  /** Flink's `uptime` metric, which tells one fetch of the metrics from the next. */
  readonly uptime?: Seconds;
  readonly vertices: Readonly<Record<string, VertexFlow>>;
  /** Whether every running vertex was read just now, or at least lately, or some vertex is missing. */
  readonly coverage: 'current' | 'recent' | 'partial';
  /** Records a second, and since when. They are absent unless the total was read now and once before. */
  readonly rateIn?: number;
  readonly rateInSince?: FlinkTime;
  readonly rateOut?: number;
  readonly rateOutSince?: FlinkTime;
  readonly custom: readonly CustomValue[];
}

/** Turns one of Flink's counters, which restarts with its subtasks, into one that never falls. */
export interface RecordCounter {
  readonly total: number;
  /** Flink's sum and smallest subtask value at `at`. */
  readonly sum: number;
  readonly min: number;
  readonly at: FlinkTime;
}

export interface Records {
  /** By vertex id: what its source operators read, and what its sink operators took. */
  readonly sources: Readonly<Record<string, RecordCounter>>;
  readonly sinks: Readonly<Record<string, RecordCounter>>;
  /** Absent until every source, or sink, has been read once. */
  readonly in?: number;
  readonly out?: number;
  /** When `in` was last confirmed, and when `out` was. */
  readonly at?: FlinkTime;
  readonly outAt?: FlinkTime;
}

export const NO_RECORDS: Records = { sources: {}, sinks: {} };
