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

export interface Diagnosis {
  readonly vertex: Vertex;
  /** Absent when none stands out from its siblings. */
  readonly subtask?: number;
  readonly phase?: CheckpointPhase;
  readonly seconds?: Seconds;
}

/**
 * Everything downstream of a silent subtask is silent too, so the earliest vertex is the culprit. `answers` has inputs
 * first.
 */
export function diagnoseFailure(answers: readonly VertexAnswers[], failed: Checkpoint): Diagnosis | undefined {
  const deadline = failed.failureKind === 'expired' ? (failed.endedAt ?? Infinity) : Infinity;
  const missed = ({ phases, answeredAt = 0 }: SubtaskCheckpoint): boolean => !phases || answeredAt > deadline;
  const silences = answers
    .map(({ vertex, subtasks }) => ({ vertex, of: subtasks.length, silent: subtasks.filter(missed) }))
    .filter(({ silent }) => silent.length > 0);
  // A decline ends the checkpoint at once, while whole vertices are still uploading. The subtask that declined is the
  // one whose siblings answered.
  const partly = failed.failureKind === 'expired' ? undefined : silences.find(({ silent, of }) => silent.length < of);
  const found = partly ?? silences[0];
  if (!found) return undefined;
  const standsOut = found.silent.length === 1 || found.silent.length <= found.of / 2;
  return { vertex: found.vertex, subtask: standsOut ? found.silent[0]?.subtask : undefined };
}

/**
 * A subtask's own phases are checked first. Start delay is inherited from upstream, and a long alignment means waiting
 * for another subtask.
 */
export function diagnoseSlowness(answers: readonly VertexAnswers[], duration: Seconds): Diagnosis | undefined {
  const [sync, async, delay] = (['sync', 'async', 'start_delay'] as const).map((phase) =>
    earliestWorst(answers, phase),
  );
  const own = longest([sync, async]);
  if ((own?.seconds ?? 0) >= duration / 2) return own;
  if ((delay?.seconds ?? 0) >= duration / 3) return delay;
  return longest(CHECKPOINT_PHASES.map((phase) => earliestWorst(answers, phase)));
}

const NEAR = 0.8;

function earliestWorst(answers: readonly VertexAnswers[], phase: CheckpointPhase): Diagnosis | undefined {
  const worst = answers.map(({ vertex, subtasks }): Diagnosis => {
    const [first, ...others] = subtasks.toSorted((a, b) => (b.phases?.[phase] ?? 0) - (a.phases?.[phase] ?? 0));
    const seconds = first?.phases?.[phase] ?? 0;
    const median = others[others.length >> 1]?.phases?.[phase] ?? 0;
    return { vertex, subtask: median < seconds * NEAR ? first?.subtask : undefined, phase, seconds };
  });
  const most = longest(worst)?.seconds ?? 0;
  return most > 0 ? worst.find(({ seconds = 0 }) => seconds >= most * NEAR) : undefined;
}

function longest(diagnoses: readonly (Diagnosis | undefined)[]): Diagnosis | undefined {
  return diagnoses.reduce((best, each) => ((each?.seconds ?? 0) > (best?.seconds ?? 0) ? each : best), undefined);
}
