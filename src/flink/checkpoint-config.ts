import { z } from 'zod';
import type { CheckpointConfig } from '../model/checkpoints.ts';
import { maybe, parseReply, raw, text, toAmount, toSeconds, truth } from '../parsing/tolerant.ts';
import { shorten } from '../text/format.ts';
import { type FlinkApi, jobPath } from './api.ts';

const reply = z.object({
  interval: z.number(),
  timeout: raw,
  min_pause: raw,
  max_concurrent: raw,
  mode: text,
  state_backend: text,
  checkpoint_storage: text,
  unaligned_checkpoints: truth,
  externalization: maybe(z.object({ enabled: z.boolean(), delete_on_cancellation: truth })),
});

/** Resolves to `undefined` for a batch job, and for a job that is still initializing. */
export async function readCheckpointConfig(api: FlinkApi, jobId: string): Promise<CheckpointConfig | undefined> {
  const body = await api.find(`${jobPath(jobId)}/checkpoints/config`);
  if (body === undefined) return undefined;
  const { externalization: kept, ...config } = parseReply(reply, body, 'a checkpoint config');
  return {
    // With checkpointing off, Flink reports the largest 64-bit number as the interval.
    interval: toSeconds(config.interval) || undefined,
    timeout: toSeconds(config.timeout),
    minPause: toSeconds(config.min_pause),
    maxConcurrent: toAmount(config.max_concurrent),
    mode: known(config.mode?.toLowerCase()),
    stateBackend: known(config.state_backend),
    storage: known(config.checkpoint_storage),
    unaligned: config.unaligned_checkpoints,
    retention: kept && (kept.enabled ? (kept.delete_on_cancellation ? 'on_failure' : 'always') : 'none'),
  };
}

function known(name: string | undefined): string | undefined {
  return name && name !== 'Unknown' ? shorten(name, 80) : undefined;
}
