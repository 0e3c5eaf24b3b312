import { formatNumber } from '../../text/format.ts';
import { defineProblem, duration, FINE, number, UNDECIDED } from '../problem.ts';

export const throughputLow = defineProblem({
  id: 'throughput_low',
  scope: 'live_job',
  severity: 'warning',
  condition:
    'A streaming job has read or written records before, and its input or output rate now stays at or below `min_rate` records a second.',
  causes: ['no_input', 'no_output'],
  parameters: { min_rate: number(0), after: duration('15m') },
  explains: [],
  appliesTo: ({ job }) => job.type !== 'batch',
  needs: ['flow'],
  detect({ job: { records, modifiedAt }, flow: { rateIn, rateOut, ratesSince, vertices } }, { min_rate, after }) {
    if (ratesSince === undefined) return Object.keys(vertices).length === 0 ? FINE : UNDECIDED;
    // The counters vouch for all the time between two readings, except when the tasks were not running.
    const since = Math.max(ratesSince, modifiedAt);
    if (records.in && rateIn !== undefined && rateIn <= min_rate) {
      return [
        {
          cause: 'no_input',
          since,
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
          since,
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
