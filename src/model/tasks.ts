export const TASK_STATES = [
  'created',
  'scheduled',
  'deploying',
  'initializing',
  'running',
  'finished',
  'canceling',
  'canceled',
  'failed',
  'reconciling',
] as const;
export type TaskState = (typeof TASK_STATES)[number];
export type TaskCounts = Readonly<Record<TaskState | 'total', number>>;

export const NO_TASKS: TaskCounts = {
  total: 0,
  created: 0,
  scheduled: 0,
  deploying: 0,
  initializing: 0,
  running: 0,
  finished: 0,
  canceling: 0,
  canceled: 0,
  failed: 0,
  reconciling: 0,
};

/** Every task runs or has finished. No tasks at all means that the scheduler still waits. */
export function allTasksUp(tasks: TaskCounts): boolean {
  return tasks.total > 0 && tasks.running + tasks.finished >= tasks.total;
}
