import { formatDuration, plural } from '../../text/format.ts';
import { defineProblem, duration } from '../problem.ts';

export const clusterWithoutJob = defineProblem({
  id: 'cluster_without_job',
  scope: 'cluster',
  severity: 'warning',
  condition: 'The cluster is running but has no live job.',
  causes: ['job_ended', 'never_had_job'],
  parameters: { after: duration('10m') },
  explains: [],
  appliesTo: ({ cluster: { target, jobListFacts, jobs } }) =>
    target.phase === 'running' && jobListFacts.ignored === 0 && jobs.every(({ end }) => end),
  needs: ['jobList'],
  detect({ cluster: { target, jobListFacts, resources, clockOffset }, now }, { after }) {
    // Flink forgets ended jobs after an hour, so an older cluster may have run jobs that it no longer lists.
    const since = jobListFacts.any ? jobListFacts.lastEndAt : target.startedAt && target.startedAt + clockOffset;
    const age = since ? ` ${formatDuration(now - since)} ago` : '';
    const past = jobListFacts.any ? `Its last job ended${age}.` : since ? `It started${age} and lists none.` : '';
    const held = resources?.taskManagers ? ` on ${plural(resources.taskManagers, 'TaskManager')}` : '';
    return [
      {
        cause: jobListFacts.any ? 'job_ended' : 'never_had_job',
        since,
        after,
        summary: `The cluster runs no job${held}. ${past}`.trim(),
        advice:
          'Submit the job again, or stop the cluster to free its resources. For a session cluster that is meant to idle, disable this problem in a `jobs` entry.',
      },
    ];
  },
});
