import { readHeartbeatInterval, readTaskManagers } from '../../flink/cluster.ts';
import type { TaskManager, TaskManagers } from '../../model/cluster.ts';
import { RequestError } from '../../model/request-error.ts';
import type { FlinkTime, Seconds } from '../../model/units.ts';
import type { Visit } from '../visit.ts';

/** Flink drops a silent TaskManager after 50 seconds, so the list is read again as soon as a heartbeat could be late. */
export function taskManagersAreDue(visit: Visit): boolean {
  const known = visit.cluster.taskManagers;
  if (!known) return true;
  const now = visit.now();
  const { interval, detail_interval } = visit.context.config.poll;
  const couldBeLate = visit.wants('heartbeats', {
    age: now - oldestHeartbeat(known.list),
    interval: known.heartbeatInterval,
  });
  return couldBeLate || now - known.readAt >= detail_interval - interval / 2;
}

export async function collectTaskManagers(visit: Visit): Promise<TaskManagers> {
  const readAt = visit.now();
  const list = await readTaskManagers(visit.api);
  const known = visit.cluster.taskManagers?.heartbeatInterval;
  const looksLate = visit.wants('heartbeats', { age: readAt - oldestHeartbeat(list) });
  const heartbeatInterval =
    known ?? (looksLate ? await readHeartbeatInterval(visit.api).catch(ifForbidden) : undefined);
  return { readAt, list, heartbeatInterval };
}

/** Some gateways hide the cluster's config, which leaves the interval out of it. Any other error voids the reading. */
function ifForbidden(error: unknown): Seconds {
  if (error instanceof RequestError && error.info.cause === 'auth') return 0;
  throw error;
}

function oldestHeartbeat(list: readonly TaskManager[]): FlinkTime {
  return list.reduce((oldest, { heartbeatAt = Infinity }) => Math.min(oldest, heartbeatAt), Infinity);
}
