import { formatTime } from '../../text/format.ts';
import { ABSENCE } from '../common/consequences.ts';
import { defineProblem, duration, FINE } from '../problem.ts';

export const jobVanished = defineProblem({
  id: 'job_vanished',
  scope: 'ended_job',
  severity: 'critical',
  condition: 'The job was last seen live, and is gone with no known end and no successor.',
  causes: ['forgotten', 'cluster_gone'],
  parameters: { after: duration('5m') },
  explains: ABSENCE,
  appliesTo: ({ job }) => job.end?.outcome === 'vanished',
  needs: [],
  detect({ job: { end } }, { after }) {
    if (!end) return FINE;
    const gone = `The job has been gone since ${formatTime(end.at)}, with no known end`;
    const reason =
      end.witness === 'flink'
        ? {
            cause: 'forgotten',
            summary: `${gone}. Its cluster answers and no longer lists it.`,
            advice:
              'A JobManager that restarts without `high-availability.type` forgets its jobs. Submit the job again from the point that `restore-path` prints.',
          }
        : {
            cause: 'cluster_gone',
            summary: `${gone}. Its cluster went with it.`,
            advice:
              'Find out who removed the cluster, then submit the job again from the point that `restore-path` prints.',
          };
    return [{ ...reason, since: end.at, after }];
  },
});
