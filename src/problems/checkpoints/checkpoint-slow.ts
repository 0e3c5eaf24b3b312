import {
  CHECKPOINT_PHASES,
  type CheckpointConfig,
  type CheckpointPhase,
  typicalDuration,
} from '../../model/checkpoints.ts';
import type { Seconds } from '../../model/units.ts';
import { formatDuration } from '../../text/format.ts';
import { mayTakeCheckpoints } from '../common/checkpointing.ts';
import { describePlace } from '../common/wording.ts';
import { defineProblem, duration, FINE, UNDECIDED } from '../problem.ts';

const PHASES: Readonly<Record<CheckpointPhase, { readonly doing: string; readonly advice: string }>> = {
  start_delay: {
    doing: 'working through the records in front of the barrier',
    advice:
      'Speed that operator up, or let barriers overtake records with `execution.checkpointing.unaligned.enabled`. `taskmanager.network.memory.buffer-debloat.enabled` shortens the queues.',
  },
  alignment: {
    doing: 'waiting for the barriers of its other inputs',
    advice: 'Look for the slow input in front of it, or set `execution.checkpointing.unaligned.enabled`.',
  },
  sync: {
    doing: 'in the synchronous phase, in which it processes nothing',
    advice: 'Look at what its `snapshotState()` does. Sinks flush there, and RocksDB writes out its memtables.',
  },
  async: {
    doing: 'uploading its state',
    advice: "Set `execution.checkpointing.incremental`, shrink the state, or check the storage's throughput.",
  },
};

export const checkpointSlow = defineProblem({
  id: 'checkpoint_slow',
  scope: 'live_job',
  severity: 'warning',
  condition:
    'The median duration of the last five completed checkpoints is over `duration`, or over half the checkpoint timeout. At least three must have completed.',
  causes: CHECKPOINT_PHASES,
  parameters: { duration: duration('2m') },
  explains: [],
  appliesTo: mayTakeCheckpoints,
  needs: ['checkpoints', 'checkpointConfig'],
  detect({ checkpoints, checkpointConfig, job: { slowCheckpointCulprit: culprit } }, parameters) {
    const typical = typicalDuration(checkpoints);
    if (typical === undefined) return UNDECIDED;
    if (!isSlow(typical, checkpointConfig, parameters.duration)) return FINE;

    const timeout = checkpointConfig.timeout;
    const lead = `Checkpoints take ${formatDuration(typical)}${timeout ? `, against a timeout of ${formatDuration(timeout)}` : ''}.`;
    if (!culprit?.phase)
      return [{ summary: lead, advice: "Open the checkpoint's details in Flink to see which phase is slow." }];
    const { doing, advice } = PHASES[culprit.phase];
    const summary = `${lead} ${describePlace(culprit)} spends ${formatDuration(culprit.seconds ?? 0)} ${doing}.`;
    return [{ ...culprit, cause: culprit.phase, summary, advice }];
  },
  closerLook: {
    slowCheckpoint: ({ job: { checkpoints, checkpointConfig }, checkpoint }, { duration: limit }) =>
      isSlow(checkpoint.duration, checkpointConfig, limit) &&
      isSlow(checkpoints && typicalDuration(checkpoints), checkpointConfig, limit),
  },
});

function isSlow(took: Seconds | undefined, config: CheckpointConfig | undefined, limit: Seconds): boolean {
  return took !== undefined && took > Math.min(limit, (config?.timeout ?? Infinity) / 2);
}
