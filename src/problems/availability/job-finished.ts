import { formatDuration } from '../../text/format.ts';
import { ABSENCE } from '../common/consequences.ts';
import { defineProblem, duration, FINE, UNDECIDED } from '../problem.ts';

/** Only the checkpoint statistics after the end show whether it was a stop with a savepoint. */
const TIME_FOR_LAST_READING = 60;

export const jobFinished = defineProblem({
  id: 'job_finished',
  scope: 'ended_job',
  severity: 'critical',
  condition:
    'A streaming job finished without a savepoint and has no successor. It is a warning if the JobManager was gone before the exporter could check for a savepoint.',
  causes: ['sources_ended', 'unseen'],
  parameters: { after: duration('5m') },
  explains: ABSENCE,
  appliesTo: ({ job }) => job.end?.outcome === 'finished' && job.type === 'streaming' && !job.stopped,
  needs: [],
  detect({ job, cluster, now }, { after }) {
    if (!job.end) return FINE;
    if (!job.restore.final && cluster.up && now - job.end.at < TIME_FOR_LAST_READING) return UNDECIDED;
    const wait = { since: job.end.at, after };
    const ran = formatDuration(job.end.at - job.startedAt);
    if (job.end.witness === 'flink' && job.restore.final) {
      return [
        {
          ...wait,
          cause: 'sources_ended',
          summary: `The streaming job finished after ${ran} without a savepoint: all its sources ended.`,
          advice:
            'Look for a source whose `run()` returns or swallows an exception, or that has a bounded mode set. If it is meant to end, set `execution.runtime-mode: batch`.',
        },
      ];
    }
    return [
      {
        ...wait,
        cause: 'unseen',
        severity: 'warning',
        summary: `The streaming job ended as succeeded after ${ran}. Its JobManager was gone before it could say whether somebody stopped it.`,
        advice: "If nobody stopped it, its sources ended: read the JobManager's log, and submit it again.",
      },
    ];
  },
});
