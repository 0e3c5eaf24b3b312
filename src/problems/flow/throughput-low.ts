import { isFullyRunning } from '../../model/job.ts';
import { formatNumber } from '../../text/format.ts';
import { defineProblem, duration, FINE, number, UNDECIDED, undecidedAbout } from '../problem.ts';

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
  needs: ['rates'],
  detect({ job, rates: { rateIn, rateOut, rateInSince = 0, rateOutSince = 0 } }, { min_rate, after }) {
    const { records, modifiedAt } = job;
    if (!isFullyRunning(job)) return FINE;
    if (records.in && rateIn === undefined) return UNDECIDED;
    // The counters vouch for all the time between two readings, except when the tasks were not running.
    if (records.in && rateIn !== undefined && rateIn <= min_rate) {
      return [
        {
          cause: 'no_input',
          since: Math.max(rateInSince, modifiedAt),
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
          since: Math.max(rateOutSince, modifiedAt),
          after,
          summary: `The sinks take ${formatNumber(rateOut)} records a second, while the sources read ${formatNumber(rateIn ?? 0)}.`,
          advice:
            "Look for a filter or parser that now drops everything, or for late records. For a long window, raise this job's `throughput_low.after`.",
        },
      ];
    }
    return records.out && rateOut === undefined ? undecidedAbout('no_output') : FINE;
  },
});
