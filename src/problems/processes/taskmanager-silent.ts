import { formatDuration } from '../../text/format.ts';
import { defineProblem, duration, FINE, type FindingDraft } from '../problem.ts';

export const taskmanagerSilent = defineProblem({
  id: 'taskmanager_silent',
  scope: 'cluster',
  severity: 'warning',
  condition: "A TaskManager's last heartbeat is older than `after`, and than two of the cluster's heartbeat intervals.",
  causes: [],
  parameters: { after: duration('30s') },
  explains: ['metrics_stalled', 'watermark_stalled', 'backpressure', 'checkpoint_slow'],
  detect({ cluster: { taskManagers, target } }, { after }) {
    if (target.phase === 'ended') return FINE;
    if (!taskManagers) return 'unknown';
    const { readAt, list, heartbeatInterval = 0 } = taskManagers;
    const symptoms: FindingDraft[] = [];
    for (const { id, host, heartbeatAt = readAt } of list) {
      if (readAt - heartbeatAt <= Math.max(after, 2 * heartbeatInterval)) continue;
      symptoms.push({
        host,
        since: heartbeatAt,
        summary: `TaskManager ${id}${host ? ` on ${host}` : ''} has sent no heartbeat for ${formatDuration(readAt - heartbeatAt)}. Its tasks still show as running.`,
        advice:
          'Look for a long GC pause, a swapping or frozen host, or a network fault. Flink restarts its jobs once `heartbeat.timeout` has passed.',
      });
    }
    return symptoms;
  },
});
