import { expect, test } from 'vitest';
import { loadRecording, readBeside, watchRecording } from '../support/replay.ts';

type Subtasks = { subtasks: Record<string, unknown>[] };

// Flink lists a subtask as completed once it answers, even if the checkpoint has expired by then.
test('a subtask that answers after the timeout is still the one that let the checkpoint expire', async () => {
  const recording = loadRecording('1.20.1/checkpoint-expired');
  const pending = Object.entries(recording.responses)
    .filter(([path]) => /details\/\d+\/subtasks\//.test(path))
    .flatMap(([, { body }]) => (body as Subtasks).subtasks)
    .filter(({ status }) => status !== 'completed');
  expect(pending).not.toEqual([]);
  for (const subtask of pending)
    Object.assign(subtask, { status: 'completed', aborted: true, ack_timestamp: recording.recordedAt });

  const watch = await watchRecording(recording, { problems: readBeside('problems.json') }, true);
  expect(watch.findings('checkpoints_failing')).toMatchObject([{ cause: 'expired', vertexName: 'Enrich', subtask: 1 }]);
});
