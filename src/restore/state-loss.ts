import type { StateLoss, StoredRun } from '../model/archive.ts';
import { isDefaultJobName } from '../model/names.ts';
import { startOf } from '../model/run-times.ts';
import { DAY, type Timestamp } from '../model/units.ts';
import { pointsOf } from './stored-points.ts';

/** After this time the job's owner has had the chance to go back, and the new state counts as the job's. */
const LOSS_STANDS_FOR = DAY;

/** The earlier runs of a job whose points may stand in for this run's, newest first. */
export function runsBefore(run: StoredRun, runs: readonly StoredRun[]): StoredRun[] {
  // On a shared cluster, a default name says nothing about whether two runs are one job.
  const isSameJob = ({ key, cluster, restore }: StoredRun): boolean =>
    key === run.key && (!isDefaultJobName(run.jobName) || cluster !== run.cluster || restore.runsAgain === true);
  return runs
    .filter((other) => isSameJob(other) && startOf(other) < startOf(run))
    .sort((a, b) => startOf(b) - startOf(a));
}

export function mayHaveLostState(
  { restore, startedAt, clockOffset }: Pick<StoredRun, 'restore' | 'startedAt' | 'clockOffset'>,
  now: Timestamp,
): boolean {
  return restore.start === 'empty' && now - (startedAt - clockOffset) < LOSS_STANDS_FOR;
}

/** The state that the job had before this run began without any. `runs` must include the job's earlier ones. */
export function stateLossOf(run: StoredRun, runs: readonly StoredRun[], now: Timestamp): StateLoss | undefined {
  if (!mayHaveLostState(run, now)) return undefined;
  const orphan = pointsOf(run, runs)[run.restore.points.findIndex(({ orphaned }) => orphaned)];
  if (orphan) return { cause: run.restore.tookOver ? 'jobmanager_replaced' : 'redeployed', run, point: orphan };

  const earlier = runsBefore(run, runs);
  const holder = earlier.find(({ restore }) => restore.points.length > 0);
  const [point] = holder ? pointsOf(holder, runs) : [];
  if (!holder || !point) return undefined;
  const [previous = holder] = earlier;
  const wasReplaced = previous.cluster === run.cluster && previous.restore.abandoned;
  const cause = wasReplaced ? 'jobmanager_replaced' : 'redeployed';
  // If the state is lost twice in a row, it is the first loss that has to be undone.
  const before = stateLossOf(holder, runs, now);
  return before?.cause === 'jobmanager_replaced' ? { ...before, cause } : { cause, run: holder, point };
}
