import { z } from 'zod';
import type { FlinkTime } from '../model/units.ts';
import { listOf, parseReply, raw, text, toTimestamp } from '../parsing/tolerant.ts';
import { type FlinkApi, vertexPath } from './api.ts';
import { hostOf, MAX_SUBTASKS } from './fields.ts';

export interface Subtask {
  readonly index: number;
  readonly host?: string;
  /** When its current attempt was deployed. */
  readonly startedAt?: FlinkTime;
}

const reply = z.object({
  subtasks: listOf(
    z.object({ subtask: z.number(), endpoint: text, host: text, 'start-time': raw, start_time: raw }),
    MAX_SUBTASKS,
  ),
});

/** The reply takes about 600 bytes a subtask, so it is read only for a vertex that is already suspect. */
export async function readSubtasks(api: FlinkApi, jobId: string, vertexId: string): Promise<Subtask[]> {
  const body = await api.find(vertexPath(jobId, vertexId));
  return parseReply(reply, body ?? {}, "a vertex's subtasks").subtasks.map((each) => ({
    index: each.subtask,
    host: hostOf(each.endpoint ?? each.host),
    startedAt: toTimestamp(each['start-time'] ?? each.start_time),
  }));
}
