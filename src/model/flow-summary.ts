import type { Flow, VertexFlow } from './flow.ts';
import type { Timestamp } from './units.ts';

function known(flow: Flow | undefined, read: (vertex: VertexFlow) => number | undefined): number[] {
  return Object.values(flow?.vertices ?? {})
    .map(read)
    .filter((value) => value !== undefined);
}

function sum(values: readonly number[]): number | undefined {
  return values.length === 0 ? undefined : values.reduce((total, value) => total + value);
}

/** Inputs come first, since a source subtask that has gone idle keeps an old watermark that holds nothing back. */
export function watermarkOf(flow: Flow | undefined): Timestamp | undefined {
  const inputs = known(flow, ({ inputWatermark }) => inputWatermark?.min);
  const watermarks = inputs.length > 0 ? inputs : known(flow, ({ emittedWatermark }) => emittedWatermark?.min);
  return watermarks.length === 0 ? undefined : Math.min(...watermarks);
}

export function pendingRecordsOf(flow: Flow | undefined): number | undefined {
  return sum(known(flow, ({ pendingRecords }) => pendingRecords));
}

export function lateRecordsOf(flow: Flow | undefined): number | undefined {
  return sum(known(flow, ({ lateRecords }) => lateRecords));
}
