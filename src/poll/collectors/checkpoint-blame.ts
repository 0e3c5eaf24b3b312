import {
  CHECKPOINT_PHASES,
  type Checkpoint,
  type CheckpointPhase,
  type SubtaskCheckpoint,
} from '../../model/checkpoints.ts';
import type { Vertex } from '../../model/job.ts';
import type { Seconds } from '../../model/units.ts';

export interface VertexAnswers {
  readonly vertex: Vertex;
  readonly subtasks: readonly SubtaskCheckpoint[];
}

export interface Blame {
  readonly vertex: Vertex;
  /** Absent when none stands out from its siblings. */
  readonly subtask?: number;
  readonly phase?: CheckpointPhase;
  readonly seconds?: Seconds;
}

/** Everything downstream of a silent subtask is silent too, so the earliest vertex is the one. `answers` has inputs first. */
export function blameSilence(answers: readonly VertexAnswers[], failed: Checkpoint): Blame | undefined {
  const deadline = failed.failureKind === 'expired' ? (failed.endedAt ?? Infinity) : Infinity;
  const missed = ({ phases, answeredAt = 0 }: SubtaskCheckpoint): boolean => !phases || answeredAt > deadline;
  const silences = answers
    .map(({ vertex, subtasks }) => ({ vertex, of: subtasks.length, silent: subtasks.filter(missed) }))
    .filter(({ silent }) => silent.length > 0);
  // A refusal ends the checkpoint at once and catches whole vertices mid-upload. The one that refused has siblings that answered.
  const partly = failed.failureKind === 'expired' ? undefined : silences.find(({ silent, of }) => silent.length < of);
  const found = partly ?? silences[0];
  if (!found) return undefined;
  const standsOut = found.silent.length === 1 || found.silent.length <= found.of / 2;
  return { vertex: found.vertex, subtask: standsOut ? found.silent[0]?.subtask : undefined };
}

/** A subtask's own work comes first. Delay is inherited downstream, and a long alignment marks the victim. */
export function blameSlowness(answers: readonly VertexAnswers[], duration: Seconds): Blame | undefined {
  const [sync, async, delay] = (['sync', 'async', 'start_delay'] as const).map((phase) =>
    earliestWorst(answers, phase),
  );
  const own = longest([sync, async]);
  if ((own?.seconds ?? 0) >= duration / 2) return own;
  if ((delay?.seconds ?? 0) >= duration / 3) return delay;
  return longest(CHECKPOINT_PHASES.map((phase) => earliestWorst(answers, phase)));
}

const NEAR = 0.8;

function earliestWorst(answers: readonly VertexAnswers[], phase: CheckpointPhase): Blame | undefined {
  const worst = answers.map(({ vertex, subtasks }): Blame => {
    const [first, ...others] = subtasks.toSorted((a, b) => (b.phases?.[phase] ?? 0) - (a.phases?.[phase] ?? 0));
    const seconds = first?.phases?.[phase] ?? 0;
    const median = others[others.length >> 1]?.phases?.[phase] ?? 0;
    return { vertex, subtask: median < seconds * NEAR ? first?.subtask : undefined, phase, seconds };
  });
  const most = longest(worst)?.seconds ?? 0;
  return most > 0 ? worst.find(({ seconds = 0 }) => seconds >= most * NEAR) : undefined;
}

function longest(blames: readonly (Blame | undefined)[]): Blame | undefined {
  return blames.reduce((best, each) => ((each?.seconds ?? 0) > (best?.seconds ?? 0) ? each : best), undefined);
}
