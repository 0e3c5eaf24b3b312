import type { CheckpointSpec, JobFault } from '../specs.ts';
import { isActive } from '../time.ts';
import { jobStatus, timingOf, waitsForResources } from './lifecycle.ts';
import type { JobScene } from './scene.ts';

export interface Checkpoint {
  readonly id: number;
  readonly status: 'COMPLETED' | 'FAILED' | 'IN_PROGRESS';
  readonly triggeredAt: number;
  readonly durationMs: number;
  readonly fault?: JobFault;
  readonly isSavepoint?: boolean;
}

export interface CheckpointLog {
  completed: number;
  failed: number;
  inProgress: number;
  /** The history is newest first. */
  history: Checkpoint[];
  latestCompleted?: Checkpoint;
  latestFailed?: Checkpoint;
  savepoint?: Checkpoint;
}

const HISTORY_SIZE = 10;

/** Says what a fault does to the checkpoints that are due while it is active. */
function effectOf(fault: JobFault, spec: CheckpointSpec): 'none_taken' | 'not_triggered' | 'changed' | undefined {
  switch (fault.kind) {
    case 'checkpoints_stop':
    case 'stuck_restarting':
    case 'tasks_failed':
    case 'job_initializing':
    case 'waiting_for_resources':
      return 'none_taken';
    case 'no_slots':
    case 'task_stuck':
      return 'not_triggered';
    case 'crash_loop': {
      const { everyMs = 0, downMs = 0 } = timingOf(fault) ?? {};
      return everyMs - downMs < spec.intervalMs ? 'none_taken' : undefined;
    }
    case 'checkpoints_fail':
      return fault.cause === 'trigger' ? 'not_triggered' : 'changed';
    case 'checkpoint_slow':
      return 'changed';
    default:
      return undefined;
  }
}

function durationUnder(fault: JobFault | undefined, spec: CheckpointSpec): number {
  if (fault?.kind === 'checkpoint_slow') return fault.durationMs;
  return fault?.kind === 'checkpoints_fail' && fault.cause === 'expired' ? spec.timeoutMs : spec.durationMs;
}

/**
 * Works out a job's checkpoints up to now. The starts and ends of faults divide the job's life into periods. Within
 * each period the checkpoints are evenly spaced and have the same outcome, so they are counted by division, and only
 * the last few are built.
 */
export function checkpointLog({ job, now, release }: JobScene): CheckpointLog {
  const log: CheckpointLog = { completed: 0, failed: 0, inProgress: 0, history: [] };
  const spec = job.checkpoints;
  if (spec === 'off' || job.type === 'BATCH' || waitsForResources(jobStatus(job, now))) return log;
  const faults = job.faults.filter((fault) => effectOf(fault, spec));
  const jobEnd = job.end?.at ?? Infinity;
  const cuts = faults.flatMap((fault) => [fault.since, fault.until ?? Infinity]);
  const starts = [job.startedAt, ...cuts.filter((at) => at > job.startedAt && at < jobEnd)].sort((a, b) => a - b);
  let lastId = 0;

  for (const [index, start] of starts.entries()) {
    const stop = starts[index + 1] ?? jobEnd;
    const fault = faults.find((each) => isActive(each, start));
    const effect = fault && effectOf(fault, spec);
    const duration = durationUnder(fault, spec);
    const period = Math.max(spec.intervalMs, duration + spec.minPauseMs);
    const first = start + spec.intervalMs;
    const count = Math.floor((Math.min(now, stop - 1) - first) / period) + 1;
    if (!(count > 0) || effect === 'none_taken') continue;
    if (effect === 'not_triggered') {
      // Checkpoints that cannot be triggered leave no entry, and before 1.15 they are not even counted.
      if (release >= 115) log.failed += count;
      continue;
    }
    const outcome = fault?.kind === 'checkpoints_fail' ? 'FAILED' : 'COMPLETED';
    const recent: Checkpoint[] = [];
    for (let nth = count - 1; nth >= Math.max(0, count - HISTORY_SIZE); nth--) {
      const triggeredAt = first + nth * period;
      const durationMs = Math.min(duration, stop - triggeredAt);
      const status = triggeredAt + durationMs <= now ? outcome : 'IN_PROGRESS';
      recent.push({ id: lastId + nth + 1, status, triggeredAt, durationMs, fault });
    }
    const inProgress = Number(recent[0]?.status === 'IN_PROGRESS');
    log.inProgress += inProgress;
    log[outcome === 'FAILED' ? 'failed' : 'completed'] += count - inProgress;
    const latest = outcome === 'FAILED' ? 'latestFailed' : 'latestCompleted';
    log[latest] = recent[inProgress] ?? log[latest];
    log.history.unshift(...recent);
    lastId += count;
  }

  if (job.end?.savepoint && jobEnd <= now) {
    const { durationMs } = spec;
    const triggeredAt = jobEnd - durationMs;
    log.savepoint = { id: lastId + 1, status: 'COMPLETED', triggeredAt, durationMs, isSavepoint: true };
    log.history.unshift(log.savepoint);
    log.completed++;
  }
  log.history = log.history.slice(0, HISTORY_SIZE);
  return log;
}
