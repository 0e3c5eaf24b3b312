import { formatDuration } from '../../text/format.ts';
import { defineProblem, duration, FINE } from '../problem.ts';

export const metricsStalled = defineProblem({
  id: 'metrics_stalled',
  scope: 'cluster',
  severity: 'info',
  condition: 'Flink keeps serving metrics that stopped moving. They are then left out, and no finding rests on them.',
  causes: [],
  // The poller applies the wait, since it must also stop using the values.
  parameters: { after: duration('1m') },
  explains: [],
  detect({ cluster: { metricsStalledSince: since }, now }) {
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
