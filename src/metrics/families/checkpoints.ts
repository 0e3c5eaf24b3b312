import { type CheckpointConfig, type Checkpoints, latestAttemptIfFailed } from '../../model/checkpoints.ts';
import { bit, defineGroup } from '../family.ts';
import { jobs, measured } from '../subjects.ts';

const stats = (read: (checkpoints: Checkpoints) => number | undefined) =>
  measured(({ checkpoints }) => checkpoints && read(checkpoints));

const whenEnabled = <Result>(read: (config: CheckpointConfig) => Result) =>
  measured(({ checkpointConfig: config }) => (config?.interval === undefined ? undefined : read(config)));

export const checkpointGroup = defineGroup({
  title: 'Checkpoints',
  subject: jobs,
  families: [
    {
      name: 'checkpoints_completed_total',
      help: 'Completed checkpoints and savepoints.',
      samples: stats(({ counts }) => counts.completed),
    },
    {
      name: 'checkpoints_failed_total',
      help: 'Failed checkpoints and savepoints; from Flink 1.15 also failed triggers.',
      samples: stats(({ counts }) => counts.failed),
    },
    {
      name: 'checkpoints_in_progress',
      help: 'Checkpoints in progress.',
      samples: stats(({ counts }) => counts.inProgress),
    },
    {
      name: 'checkpoint_restores_total',
      help: 'Number of times that state was restored.',
      samples: stats(({ counts }) => counts.restored),
    },
    {
      name: 'checkpoint_consecutive_failures',
      help: 'Failures since the last completed checkpoint, without aborts caused by a restart.',
      samples: measured(({ checkpoints, failureRun }) => checkpoints && failureRun.count),
    },
    {
      name: 'checkpoint_average_size_bytes',
      help: 'Average state_size of the completed checkpoints.',
      samples: stats(({ averageSize }) => averageSize),
    },
    {
      name: 'checkpoint_failed_size_bytes',
      help: 'Size that the latest checkpoint attempt reached. Present only if that attempt failed.',
      samples: stats((checkpoints) => latestAttemptIfFailed(checkpoints)?.size),
    },
    {
      name: 'checkpoint_size_bytes',
      help: 'Full size of the latest completed checkpoint (state_size). Before Flink 1.15 it is only the increment, if checkpoints are incremental.',
      samples: stats(({ latestCompleted }) => latestCompleted?.size),
    },
    {
      name: 'checkpoint_uploaded_bytes',
      help: 'Bytes uploaded by the latest completed checkpoint (checkpointed_size). From Flink 1.15.',
      samples: stats(({ latestCompleted }) => latestCompleted?.uploaded),
    },
    {
      name: 'checkpoint_duration_seconds',
      help: 'End-to-end duration of the latest completed checkpoint.',
      samples: stats(({ latestCompleted }) => latestCompleted?.duration),
    },
    {
      name: 'checkpoint_completed_timestamp_seconds',
      help: 'When the latest checkpoint completed (latest_ack_timestamp).',
      samples: stats(({ latestCompleted }) => latestCompleted?.endedAt),
    },
  ],
});

export const checkpointConfigGroup = defineGroup({
  title: 'Checkpoint config',
  subject: jobs,
  families: [
    {
      name: 'checkpoint_enabled',
      help: '1 if periodic checkpoints are on. Absent for a batch job.',
      samples: measured(({ checkpointConfig: config }) => config && bit(config.interval !== undefined)),
    },
    {
      name: 'checkpoint_interval_seconds',
      help: 'Time between checkpoints.',
      samples: whenEnabled(({ interval }) => interval),
    },
    {
      name: 'checkpoint_timeout_seconds',
      help: 'Time after which a checkpoint expires.',
      samples: whenEnabled(({ timeout }) => timeout),
    },
    {
      name: 'checkpoint_min_pause_seconds',
      help: 'Minimum pause between checkpoints.',
      samples: whenEnabled(({ minPause }) => minPause),
    },
    {
      name: 'checkpoint_max_concurrent',
      help: 'Maximum number of concurrent checkpoints.',
      samples: whenEnabled(({ maxConcurrent }) => maxConcurrent),
    },
    {
      name: 'checkpoint_config_info',
      help: 'How checkpoints are taken and kept. retention is none, on_failure or always.',
      labels: ['mode', 'state_backend', 'storage', 'retention', 'unaligned'],
      samples: whenEnabled(({ mode, stateBackend, storage, retention, unaligned }) => [
        [[mode, stateBackend, storage, retention, unaligned?.toString()], 1],
      ]),
    },
  ],
});
