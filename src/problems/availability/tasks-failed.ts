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
    'At once: the job says RUNNING and has failed tasks or, if streaming, cancelled ones. After the wait: it stays RESTARTING or FAILING.',
  causes: FAILURE_CLASSES,
  parameters: { after: duration('2m') },
  explains: ['tasks_not_running', ...STANDSTILL],
  needs: [],
  detect({ job, now }, { after }) {
    const { state, tasks, modifiedAt } = job;
    const lies = state === 'running' && (tasks.failed > 0 || (tasks.canceled > 0 && job.type === 'streaming'));
    if (!lies && state !== 'restarting' && state !== 'failing') return FINE;

    const since = Math.max(modifiedAt, job.upAt ?? 0);
    const cancelled = tasks.canceled > 0 ? ` and ${tasks.canceled} cancelled` : '';
    const counts = `${tasks.failed} of ${tasks.total} tasks failed${cancelled}`;
    const lead = lies
      ? `${counts}, while the job says RUNNING.`
      : `The job has been ${state.toUpperCase()} for ${formatDuration(now - since)}, with ${counts}.`;
    return [{ ...fromFailure(lead, failureAround(job, modifiedAt), job), since, after: lies ? 0 : after }];
  },
});
