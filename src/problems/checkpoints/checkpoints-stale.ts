import { lastCompletedAt } from '../../model/checkpoints.ts';
import { isFullyRunning } from '../../model/job.ts';
import { formatDuration } from '../../text/format.ts';
import { distinctFailures } from '../common/failure-bursts.ts';
import { defineProblem, duration, FINE, number } from '../problem.ts';

export const checkpointsStale = defineProblem({
  id: 'checkpoints_stale',
  scope: 'live_job',
  severity: 'critical',
  condition:
    'No checkpoint has completed for `factor` × max(interval + minimum pause, timeout), and for at least `after`. A job that is back from an outage gets one more try.',
  causes: [],
  parameters: { factor: number(3), after: duration('5m') },
  explains: ['checkpoint_slow'],
  detect({ job }, { factor, after }) {
    const { checkpoints, checkpointConfig } = job;
    if (!checkpoints || !checkpointConfig) return 'unknown';
    const { interval, minPause = 0, timeout = 0 } = checkpointConfig;
    if (interval === undefined) return FINE;

    const success = lastCompletedAt(checkpoints);
    const since = success ?? job.startedAt;
    // Measured at the reading, so that a late poll cannot make a checkpoint look old.
    const age = checkpoints.readAt - since;
    if (age < Math.max(after, factor * Math.max(interval + minPause, timeout))) return FINE;

    const hadItsChance = isFullyRunning(job) && checkpoints.readAt - job.modifiedAt >= interval + minPause + timeout;
    const neverGetsOne = distinctFailures(job, since).filter((failure) => failure.class !== 'no_slots').length >= 3;
    if (!hadItsChance && !neverGetsOne) return 'unknown';

    const span = success ? `for ${formatDuration(age)}` : `in the ${formatDuration(age)} since the job started`;
    return [
      {
        since,
        summary: `No checkpoint has completed ${span}, although one is due every ${formatDuration(interval)}. A failure now would replay all of that.`,
        advice:
          "Search the JobManager's log for `Triggering checkpoint`. If it has stopped, take a thread dump of the JobManager: a call to the checkpoint storage may hang.",
      },
    ];
  },
});
