import type { Place } from '../../model/failure.ts';
import type { VertexFlow, VertexMeasurements } from '../../model/flow.ts';
import type { Job, Vertex } from '../../model/job.ts';
import { placeOf } from './wording.ts';

/** Below this, pressure does not travel through a vertex. */
const NOTICEABLE = 0.1;
const SATURATED = 0.9;
/** An output pool is up to half full on an idle job, since each channel keeps a buffer open. */
const POOL_FULL = 0.9;

export interface Bottleneck {
  readonly vertex: Vertex;
  readonly flow: VertexFlow;
  readonly victim: Vertex;
  /** The share of its time that the victim is held back, or of its output buffers that are full. */
  readonly pressure: number;
}

export function isHeldBack({ backpressured }: VertexMeasurements): boolean {
  return (backpressured?.max ?? 0) > NOTICEABLE;
}

/** Some subtask works hard while another clearly does not. */
export function isUnevenlyBusy({ busy }: VertexMeasurements): boolean {
  return busy !== undefined && busy.max >= 0.5 && busy.min <= busy.max * 0.7;
}

export function pressureOn(flow: VertexFlow | undefined): number {
  if (flow?.backpressured) return flow.backpressured.max;
  const pool = flow?.outputPool?.max ?? 0;
  return pool >= POOL_FULL ? pool : 0;
}

/**
 * Before busy time existed, the mark of a bottleneck was an output with room and an input that is full or never
 * waited for. Input from the same TaskManager does not show in the pool.
 */
function loadOf({ busy, backpressured, inputPool, outputPool, idle }: VertexFlow): number {
  if (backpressured) return busy?.max ?? 0;
  return (outputPool?.min ?? 0) >= POOL_FULL ? 0 : Math.max(inputPool?.max ?? 0, 1 - (idle?.min ?? 1));
}

/** Follows the edges downstream from the backpressured vertices to the saturated ones. */
export function findBottlenecks(job: Job, threshold: number, from?: string): Bottleneck[] {
  const flows = job.flow?.vertices ?? {};
  const vertices = job.graph?.vertices ?? [];
  const isHeld = ({ id }: Vertex): boolean => (from ?? id) === id && pressureOn(flows[id]) > threshold;
  if (!vertices.some(isHeld)) return [];

  const victimAbove = new Map<string, Vertex>();
  const candidates: Bottleneck[] = [];
  for (const vertex of vertices) {
    const flow = flows[vertex.id];
    if (!flow) continue;
    const victim = vertex.inputs.map((id) => victimAbove.get(id)).find(Boolean);
    if (victim) candidates.push({ vertex, flow, victim, pressure: pressureOn(flows[victim.id]) });
    if (victim && pressureOn(flow) > NOTICEABLE) victimAbove.set(vertex.id, victim);
    else if (isHeld(vertex)) victimAbove.set(vertex.id, vertex);
  }

  const saturated = candidates.filter(({ flow }) => loadOf(flow) >= SATURATED);
  // Among readings of different ages, the busiest vertex may only be the one that was read last.
  if (saturated.length > 0 || job.flow?.coverage !== 'current') return saturated;
  return candidates
    .filter(({ flow }) => pressureOn(flow) <= threshold || loadOf(flow) > threshold)
    .filter(({ flow }) => flow.idle === undefined || loadOf(flow) > threshold)
    .sort((a, b) => loadOf(b.flow) - loadOf(a.flow))
    .slice(0, 1);
}

/** The vertex, and the subtask too if it alone carries the load. */
export function placeOfLoad(vertex: Vertex, flow: VertexFlow | undefined): Place {
  return placeOf(vertex, flow?.outliers?.busiest);
}
