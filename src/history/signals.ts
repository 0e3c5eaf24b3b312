import { highestLoadOf } from '../model/flow-summary.ts';
import { fromFlinkMetric, perVertex, type Signal } from './signal.ts';

/** The history keeps these for every job. The store files a signal under its name, so a name must not change. */
export const SIGNALS = {
  /** Records a second that the job's sources read. */
  records_in: { type: 'counter', read: (record, { records }) => record(records.in, records.at) },

  /** Records a second that the job's sinks take. */
  records_out: { type: 'counter', read: (record, { records }) => record(records.out, records.outAt) },

  /** Records that a source has yet to read. */
  backlog: fromFlinkMetric('gauge', 'pendingRecords', 'sum'),

  /** Records a second that arrive at a vertex. It is measured only while the vertex's watermark stands still. */
  arrivals_without_watermark: perVertex('gauge', ({ change, readAt, inputWatermark }) =>
    inputWatermark && change?.watermarkMoved === false ? change.recordsIn / (readAt - change.since) : undefined,
  ),

  /** Bytes of the latest completed checkpoint. */
  state_size: {
    type: 'gauge',
    read: (record, { checkpoints }) => record(checkpoints?.latestCompleted?.size, checkpoints?.readAt),
  },

  /** Seconds that the latest completed checkpoint took. */
  checkpoint_duration: {
    type: 'gauge',
    read: (record, { checkpoints }) => record(checkpoints?.latestCompleted?.duration, checkpoints?.readAt),
  },

  /** The share of its time that the job's busiest subtask works. */
  load: { type: 'gauge', read: (record, { flow }) => record(highestLoadOf(flow), flow?.readAt) },

  /** The share of its heap that the fullest TaskManager of the job's cluster uses. */
  heap_used: { type: 'gauge', read: (record, _, { jvms }) => record(jvms?.taskmanager?.heapUsedRatio, jvms?.readAt) },
} as const satisfies Record<string, Signal>;

export type SignalName = keyof typeof SIGNALS;
