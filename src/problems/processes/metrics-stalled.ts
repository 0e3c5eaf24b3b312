import type { Seconds } from '../../model/units.ts';
import { formatDuration } from '../../text/format.ts';
import { defineProblem, duration, FINE } from '../problem.ts';

/** Flink fetches at most every ten seconds by default, so metrics of about that age are normal. */
const NORMAL_AGE: Seconds = 12;

/** The poller asks this as it reads, because it must stop using such values at once. */
export function isStalled(age: Seconds, after: Seconds): boolean {
  return age > Math.max(after, NORMAL_AGE);
}

export const metricsStalled = defineProblem({
  id: 'metrics_stalled',
  scope: 'cluster',
  severity: 'info',
  condition:
    'Flink keeps serving metric values that are older than `after` and no longer change. The exporter leaves them out, and findings that need them neither begin nor end.',
  causes: [],
  parameters: { after: duration('1m') },
  explains: [],
  appliesTo: ({ cluster }) => cluster.target.phase !== 'ended',
  needs: ['metrics'],
  detect({ metrics: { stalledSince: since }, now }) {
    if (since === undefined) return FINE;
    return [
      {
        since,
        summary: `Flink's metrics stopped moving ${formatDuration(now - since)} ago. Throughput, watermarks and JVM figures are left out until they move again.`,
        advice:
          "A TaskManager that froze blocks Flink's metric fetcher until `web.timeout`, 10 minutes by default. Lower it.",
      },
    ];
  },
});
