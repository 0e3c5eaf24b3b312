import { formatNumber } from '../../text/format.ts';
import { defineProblem, duration, FINE, number } from '../problem.ts';

export const throughputLow = defineProblem({
  id: 'throughput_low',
  scope: 'live_job',
  severity: 'warning',
  condition: 'Records used to flow into or out of a streaming job, and now stay at or under `min_rate` a second.',
  causes: ['no_input', 'no_output'],
  parameters: { min_rate: number(0), after: duration('15m') },
  explains: [],
  detect({ job: { type, flow, records } }, { min_rate, after }) {
    if (type === 'batch') return FINE;
    if (!flow?.compared) return 'unknown';
    const { rateIn, rateOut } = flow;
    if (records.in && rateIn !== undefined && rateIn <= min_rate) {
      return [
        {
          cause: 'no_input',
          after,
          summary: `The sources read ${formatNumber(rateIn)} records a second, after ${formatNumber(records.in)} in all.`,
          advice:
            "Check whether the producers still write. If they do, take a thread dump of the source. For an input that pauses by nature, raise this job's `throughput_low.after`.",
        },
      ];
    }
    if (records.out && rateOut !== undefined && rateOut <= min_rate) {
      return [
        {
          cause: 'no_output',
          after,
          summary: `The sinks take ${formatNumber(rateOut)} records a second, while the sources read ${formatNumber(rateIn ?? 0)}.`,
          advice:
            "Look for a filter or parser that now drops everything, or for late records. For a long window, raise this job's `throughput_low.after`.",
        },
      ];
    }
    return FINE;
  },
});
