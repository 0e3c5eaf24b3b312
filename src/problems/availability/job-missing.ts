import { mention } from '../common/wording.ts';
import { defineProblem, duration } from '../problem.ts';

export const jobMissing = defineProblem({
  id: 'job_missing',
  scope: 'expected_job',
  severity: 'critical',
  condition:
    'No live job has a name listed in `expected_jobs`. The wait pauses while an outage hides clusters that were never seen.',
  causes: [],
  parameters: { after: duration('5m') },
  explains: [],
  appliesTo: ({ live }) => !live,
  needs: ['everyJobList'],
  detect({ name, once }, { after }) {
    return [
      {
        after: once ? 0 : after,
        summary: `No live job is named ${mention(name)}.`,
        advice: 'Start the job, or take it out of `expected_jobs`.',
      },
    ];
  },
});
