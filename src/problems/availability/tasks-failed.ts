import { FAILURE_CLASSES } from '../../model/failure.ts';
import { formatDuration } from '../../text/format.ts';
import { STANDSTILL } from '../common/consequences.ts';
import { failureAround } from '../common/failure-bursts.ts';
import { fromFailure } from '../common/wording.ts';
import { defineProblem, duration, FINE } from '../problem.ts';

export const tasksFailed = defineProblem({
  id: 'tasks_failed',
  scope: 'live_job',
  severity: 'critical',
  condition:
    'The job is RUNNING but has failed tasks or, for a streaming job, cancelled tasks. This is reported at once. A job that stays RESTARTING or FAILING is reported after the wait.',
  causes: FAILURE_CLASSES,
  parameters: { after: duration('2m') },
  explains: ['tasks_not_running', ...STANDSTILL],
  needs: [],
  detect({ job, now }, { after }) {
    const { state, tasks, modifiedAt } = job;
    const runningWithDeadTasks =
      state === 'running' && (tasks.failed > 0 || (tasks.canceled > 0 && job.type === 'streaming'));
    if (!runningWithDeadTasks && state !== 'restarting' && state !== 'failing') return FINE;

    const since = Math.max(modifiedAt, job.upAt ?? 0);
    const cancelled = tasks.canceled > 0 ? ` and ${tasks.canceled} cancelled` : '';
    const counts = `${tasks.failed} of ${tasks.total} tasks failed${cancelled}`;
    const lead = runningWithDeadTasks
      ? `${counts}, while the job says RUNNING.`
      : `The job has been ${state.toUpperCase()} for ${formatDuration(now - since)}, with ${counts}.`;
    return [
      { ...fromFailure(lead, failureAround(job, modifiedAt), job), since, after: runningWithDeadTasks ? 0 : after },
    ];
  },
});
