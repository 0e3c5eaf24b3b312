import { lastCompletedAt } from '../../model/checkpoints.ts';
import { isFullyRunning, type Job } from '../../model/job.ts';
import type { Timestamp } from '../../model/units.ts';
import { formatDuration } from '../../text/format.ts';
import { mayTakeCheckpoints } from '../common/checkpointing.ts';
import { distinctFailures } from '../common/failure-bursts.ts';
import { defineProblem, duration, FINE, number, UNDECIDED } from '../problem.ts';

export const checkpointsStale = defineProblem({
  id: 'checkpoints_stale',
  scope: 'live_job',
  severity: 'critical',
  condition:
    'No checkpoint has completed for `factor` × max(interval + minimum pause, timeout), and for at least `after`. After an outage the job gets time for one more checkpoint, unless it keeps failing.',
  causes: [],
  parameters: { factor: number(3), after: duration('5m') },
  explains: ['checkpoint_slow'],
  appliesTo: mayTakeCheckpoints,
  needs: ['checkpoints', 'checkpointConfig'],
  detect({ job, checkpoints, checkpointConfig }, { factor, after }) {
    const { interval = 0, minPause = 0, timeout = 0 } = checkpointConfig;

    // A new JobManager starts without statistics, so the job's restore points supply the earlier checkpoint.
    const success = lastCompletedAt(checkpoints) ?? job.restore.points.find(({ inherited }) => !inherited)?.completedAt;
    const since = success ?? job.startedAt;
    // The age is taken at the reading, so that a late poll cannot make a checkpoint look old.
    const age = checkpoints.readAt - since;
    if (age < Math.max(after, factor * Math.max(interval + minPause, timeout))) return success ? FINE : UNDECIDED;

    const oneTryAgo = checkpoints.readAt - (interval + minPause + timeout);
    const hadTimeForOneTry = isFullyRunning(job) && job.modifiedAt <= oneTryAgo;
    if (!hadTimeForOneTry && !keepsFailing(job, since, oneTryAgo)) return UNDECIDED;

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

/** The job fails too often to finish a checkpoint. Without tasks its statistics are empty, and show nothing. */
function keepsFailing(job: Job, since: Timestamp, oneTryAgo: Timestamp): boolean {
  const failures = distinctFailures(job, since).filter((failure) => failure.class !== 'no_slots');
  return job.tasks.total > 0 && failures.length >= 3 && failures.some(({ at }) => at > oneTryAgo);
}
