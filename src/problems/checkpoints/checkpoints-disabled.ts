import { defineProblem, FINE } from '../problem.ts';

export const checkpointsDisabled = defineProblem({
  id: 'checkpoints_disabled',
  scope: 'live_job',
  severity: 'warning',
  condition: 'A streaming job has checkpointing off.',
  causes: [],
  parameters: {},
  explains: [],
  appliesTo: ({ job }) => job.type !== 'batch',
  needs: ['checkpointConfig'],
  detect({ job: { type }, checkpointConfig }) {
    if (type !== 'streaming' || checkpointConfig.interval !== undefined) return FINE;
    return [
      {
        summary: 'Checkpointing is off, so any failure loses all state and the position in the input.',
        advice: 'Set `execution.checkpointing.interval` and `execution.checkpointing.dir`.',
      },
    ];
  },
});
