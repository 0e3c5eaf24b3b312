import { type FlinkTime, MINUTE, type Seconds } from './units.ts';

/** Flink averages rates over a minute, each TaskManager on its own schedule. Until then, a new subtask's busy time is wrong. */
export const WARM_UP = MINUTE;

export function isWarmingUp(job: { readonly modifiedAt: FlinkTime }, at: FlinkTime): boolean {
  return at - job.modifiedAt < WARM_UP;
}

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

/** A subtask that works flat out, or has input waiting, and moves no record. */
export interface StuckSubtask {
  readonly subtask: number;
  readonly host?: string;
  readonly taskManager?: string;
  /** The sum of its record counters, and when it was first read with that value. */
  readonly progress: number;
  readonly since: FlinkTime;
  readonly sincePoll?: Seconds;
}

/** The topic or table that a source reads. */
export interface InputName {
  readonly connector: string;
  readonly name?: string;
}

/** What the connector tells about a vertex at which rows enter the job. Each figure is absent if it has none. */
export interface SourceMeasurements {
  readonly inputs: readonly InputName[];
  /** How many partitions each of its topics has. */
  readonly partitions?: readonly number[];
  /** Since its tasks started: the rows that it emitted, and the messages that it took before parsing. */
  readonly read?: number;
  readonly fetched?: number;
  /** The age of the record that each subtask read last. A subtask that has gone quiet keeps its last value. */
  readonly recordAge?: { readonly max: Seconds; readonly sum: Seconds };
  /** Records not yet read. Some connectors tell only the largest partition of each subtask, which is not `exact`. */
  readonly backlog?: { readonly records: number; readonly exact: boolean };
  /** Answers a second from the outside system, to the subtask that gets most. */
  readonly responseRate?: number;
  /** How long ago its clients last asked the outside system for records. */
  readonly sincePoll?: Spread;
  /** Its connector has a lag metric that no record has set. The rows of a CDC snapshot set none. */
  readonly lacksRecordTimes?: boolean;
  /** It follows a table, and may read the whole of it first. */
  readonly takesSnapshot?: boolean;
}

/** What one request tells about a vertex whose tasks all run. */
export interface VertexMeasurements {
  readonly recordsIn?: number;
  readonly recordsOut?: number;
  /** Records a second that a subtask took in the last minute. For a source, these are the records that it read. */
  readonly rate?: Spread & { readonly sum: number };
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
  /** It leaves out an input that is marked as idle. */
  readonly inputWatermark?: Watermarks;
  /** What the vertex emits, if watermarks start here. */
  readonly emittedWatermark?: Watermarks & {
    /** It has the operator's name as Flink has it, so it must never be stored or shown. */
    readonly metricId: string;
  };
  /** The watermark that its windows go by. A SQL window restores it from its state, so it can differ from the input. */
  readonly windowWatermark?: Watermarks;
  /** Since its tasks started: the records that reached its windows, and those that they dropped as late. */
  readonly windowedRecords?: number;
  readonly lateRecords?: number;
  /** Since its tasks started: the records that left it, for other vertices or through a sink. */
  readonly results?: number;
  /** It has a Kafka sink with exactly-once delivery, which commits when a checkpoint completes. */
  readonly usesTransactions?: boolean;
  readonly source?: SourceMeasurements;
}

/** What happened at a vertex between two readings. */
export interface VertexChange {
  /** When the earlier reading was made. */
  readonly since: FlinkTime;
  readonly recordsIn: number;
  readonly results: number;
  readonly read?: number;
  readonly fetched?: number;
  readonly windowedRecords?: number;
  readonly lateRecords?: number;
  readonly watermarkMoved: boolean;
  /** The oldest record age stood while others moved, so it belongs to a subtask that has gone quiet. */
  readonly oldestRecordIsStale: boolean;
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
  /** Since when its source has got no answer from the outside system. */
  readonly unansweredSince?: FlinkTime;
  readonly outliers?: Outliers;
  /** It is read only while the aggregates suggest that a subtask is stuck. */
  readonly stuck?: { readonly readAt: FlinkTime; readonly subtasks: readonly StuckSubtask[] };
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
