import { z } from 'zod';
import type { Resources, TaskManager } from '../model/cluster.ts';
import type { Seconds } from '../model/units.ts';
import { parseReply, raw, rowsIn, rowsOf, text, toAmount, toTimestamp } from '../parsing/tolerant.ts';
import type { FlinkApi } from './api.ts';
import { hostOf } from './fields.ts';

const overview = z.object({ taskmanagers: raw, 'slots-total': raw, 'slots-available': raw, 'flink-version': text });

export async function readOverview(api: FlinkApi): Promise<{ version: string; resources: Resources }> {
  const body = parseReply(overview, await api.get('/overview'), "Flink's overview");
  return {
    // Builds without a manifest say `<unknown>`.
    version: /^\w[\w.+-]{0,63}$/.exec(body['flink-version'] ?? '')?.[0] ?? 'unknown',
    resources: {
      taskManagers: toAmount(body.taskmanagers),
      slots: toAmount(body['slots-total']),
      freeSlots: toAmount(body['slots-available']),
    },
  };
}

const taskManagers = z.object({
  taskmanagers: rowsOf(z.object({ id: z.string().max(300), path: text, timeSinceLastHeartbeat: raw }), 50_000),
});

export async function readTaskManagers(api: FlinkApi): Promise<TaskManager[]> {
  const { rows } = parseReply(taskManagers, await api.get('/taskmanagers'), 'a list of TaskManagers').taskmanagers;
  return rows.map(({ id, path, timeSinceLastHeartbeat }) => ({
    id,
    // There is no host field, only the RPC address.
    host: hostOf(/@([^/]+)/.exec(path ?? '')?.[1]),
    // Despite its name this is a point in time.
    heartbeatAt: toTimestamp(timeSinceLastHeartbeat),
  }));
}

// Flink's config can hold secrets, so every row but this one is dropped while it is read.
const heartbeatSetting = z.object({ key: z.literal('heartbeat.interval'), value: z.string() });
const DEFAULT_HEARTBEAT_INTERVAL: Seconds = 10;

export async function readHeartbeatInterval(api: FlinkApi): Promise<Seconds> {
  const [setting] = rowsIn(await api.find('/jobmanager/config'), heartbeatSetting, 1000);
  const [, amount, unit = ''] = /^\s*(\d+)\s*([a-z]*)/i.exec(setting?.value ?? '') ?? [];
  if (amount === undefined) return DEFAULT_HEARTBEAT_INTERVAL;
  return Number(amount) * (/^s/i.test(unit) ? 1 : /^(m|min\w*)$/i.test(unit) ? 60 : 0.001);
}
