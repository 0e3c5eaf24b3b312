import type { JobSpec, VertexSpec } from '../specs.ts';
import type { Checkpoint } from './checkpoint-log.ts';
import { isUpstream, taskAt } from './graph.ts';
import { times } from './scene.ts';

/** Where one subtask's time went, in milliseconds. */
export interface Phases {
  readonly start_delay: number;
  readonly alignment: number;
  readonly sync: number;
  readonly async: number;
}

const QUICK: Phases = { start_delay: 6, alignment: 1, sync: 3, async: 40 };
const QUICK_MS = 50;

/** Returns the phases of each subtask of a vertex, or `undefined` for one that has not acknowledged. */
export function acknowledgements(job: JobSpec, checkpoint: Checkpoint, vertex: VertexSpec): (Phases | undefined)[] {
  const { fault, status, durationMs } = checkpoint;
  const extra = Math.max(0, durationMs - QUICK_MS);
  const slowIn = (phase: keyof Phases): Phases | undefined =>
    status === 'COMPLETED' ? { ...QUICK, [phase]: QUICK[phase] + extra } : undefined;
  if (fault?.kind !== 'checkpoints_fail' && fault?.kind !== 'checkpoint_slow') {
    const phases = slowIn('async');
    return times(vertex.parallelism, () => phases);
  }
  const culprit = taskAt(job, fault);
  const isDownstream = isUpstream(job, culprit.vertex, vertex);
  return times(vertex.parallelism, (subtask) => {
    const isCulprit = vertex === culprit.vertex && subtask === culprit.subtask;
    if (fault.kind === 'checkpoints_fail') return isCulprit || (isDownstream && fault.holdsBarrier) ? undefined : QUICK;
    if (isCulprit) return slowIn(fault.phase);
    // The barrier leaves before the asynchronous phase. A delay in any earlier phase makes downstream subtasks wait
    // too.
    if (!isDownstream || fault.phase === 'async') return QUICK;
    const isNext = vertex.inputs.includes(culprit.vertex.name) && culprit.vertex.parallelism > 1;
    return slowIn(isNext ? 'alignment' : 'start_delay');
  });
}

export function totalOf(phases: Phases): number {
  return phases.start_delay + phases.alignment + phases.sync + phases.async;
}
