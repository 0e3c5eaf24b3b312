import { readHeartbeatInterval, readTaskManagers } from '../../flink/cluster.ts';
import type { TaskManager, TaskManagers } from '../../model/cluster.ts';
import type { Timestamp } from '../../model/units.ts';
import type { Visit } from '../visit.ts';

/** Flink drops a silent TaskManager after 50 seconds, so the list is read again as soon as a heartbeat could be late. */
export function taskManagersAreDue(visit: Visit): boolean {
  const known = visit.cluster.taskManagers;
  if (!known) return true;
  const now = visit.now();
  const { enabled, after } = visit.settings().taskmanager_silent;
  const { interval, detail_interval } = visit.context.config.poll;
  const couldBeLate =
    enabled && now - oldestHeartbeat(known.list) >= Math.max(after, 2 * (known.heartbeatInterval ?? 0));
  return couldBeLate || now - known.readAt >= detail_interval - interval / 2;
}

export async function collectTaskManagers(visit: Visit): Promise<TaskManagers> {
  const readAt = visit.now();
  const list = await readTaskManagers(visit.api);
  const known = visit.cluster.taskManagers?.heartbeatInterval;
  const looksLate = readAt - oldestHeartbeat(list) > visit.settings().taskmanager_silent.after;
  const heartbeatInterval =
    known ?? (looksLate ? await visit.attempt(() => readHeartbeatInterval(visit.api), 0) : undefined);
  return { readAt, list, heartbeatInterval };
}

function oldestHeartbeat(list: readonly TaskManager[]): Timestamp {
  return list.reduce((oldest, { heartbeatAt = Infinity }) => Math.min(oldest, heartbeatAt), Infinity);
}
