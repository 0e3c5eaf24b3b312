import type { FoundJob, StoredRestorePoint, StoredRun } from '../model/archive.ts';
import type { Timestamp } from '../model/units.ts';
import { UserError } from '../model/user-error.ts';
import { closest } from '../text/closest.ts';
import { formatDuration, formatTime, oneLine, shorten } from '../text/format.ts';
import { alignColumns } from './columns.ts';

const MAX_CANDIDATES_LISTED = 50;

export interface RestoreAnswer {
  readonly point: StoredRestorePoint;
  readonly description: string;
  readonly warnings: readonly string[];
}

const quoted = (name: string): string => `"${shorten(oneLine(name), 120)}"`;
const qualifiedId = ({ cluster, jobId }: Pick<StoredRun, 'cluster' | 'jobId'>): string =>
  oneLine(`${cluster}/${jobId}`);
const isLive = ({ end, droppedAt }: StoredRun): boolean => !end && droppedAt === undefined;

export function noSuchJob(word: string, names: readonly string[]): string {
  const near = closest(word, names);
  const hint = near === undefined ? 'An ended job is kept for 30 days.' : `Did you mean ${quoted(near)}?`;
  return `The store has no job or cluster ${quoted(word)}. ${hint}`;
}

export function ambiguity(word: string, candidates: readonly StoredRun[], now: Timestamp): string {
  const rows = candidates
    .slice(0, MAX_CANDIDATES_LISTED)
    .map((job) => ['', qualifiedId(job), quoted(job.jobName), oneLine(job.owner), describeState(job, now)]);
  const more = candidates.length > rows.length ? [`  and ${candidates.length - rows.length} older ones`] : [];
  const lead = `${quoted(word)} could be any of ${candidates.length} jobs. Name one by its cluster, its id or both:`;
  return [lead, ...alignColumns(rows), ...more].join('\n');
}

/** Throws a `UserError` unless there is a path that is safe to print. */
export function restoreAnswer(found: FoundJob, allowOlder: boolean, now: Timestamp): RestoreAnswer {
  const { run, newest, savepoint } = found;
  const age = (point: StoredRestorePoint): string =>
    `${point.inherited ? 'at least ' : ''}${formatDuration(now + run.clockOffset - point.completedAt)} old`;
  const answer = (point: StoredRestorePoint, warnings: readonly string[]): RestoreAnswer => ({
    point,
    description: `The ${point.kind} of ${quoted(point.jobName)} (${qualifiedId(point)}) is ${age(point)}, from ${formatTime(point.completedAt)}. Certainty: ${point.certainty}.`,
    warnings: [...warnings, ...otherRunWarnings(found, now)],
  });
  if (newest && newest.certainty !== 'discarded')
    return answer(newest, newest.certainty === 'last_seen' ? [replacementWarning(newest, run, now)] : []);

  const reason = explainMissingPoint(run, newest);
  if (!savepoint)
    throw new UserError([reason, 'No savepoint of it is known.', ...otherRunWarnings(found, now)].join('\n'));
  if (allowOlder) return answer(savepoint, [`${reason} This older savepoint rewinds the job.`]);
  const offer = `There is an older savepoint, ${age(savepoint)}: ${oneLine(savepoint.path ?? '')}`;
  throw new UserError([reason, offer, 'It would rewind the job. --allow-older prints it.'].join('\n'));
}

function explainMissingPoint({ jobName, end, restore }: StoredRun, newest: StoredRestorePoint | undefined): string {
  if (!newest) return `No checkpoint or savepoint of the latest run of ${quoted(jobName)} was seen.`;
  const lead = `The newest ${newest.kind} of ${quoted(jobName)}`;
  if (newest.path === undefined) return `${lead} has no path: it was kept in the JobManager's memory.`;
  if (end?.outcome === 'finished') return `${lead} is gone: Flink deletes the checkpoints of a job that finishes.`;
  if (end?.outcome === 'cancelled' && restore.retention === 'on_failure')
    return `${lead} is gone: the job was cancelled, and its checkpoints are retained only on failure.`;
  if (end && restore.retention === 'none') return `${lead} is gone: the job's checkpoints are not retained.`;
  return `${lead} is gone: Flink has deleted it.`;
}

function replacementWarning({ path = '' }: StoredRestorePoint, run: StoredRun, now: Timestamp): string {
  const seen = run.seenAt === undefined ? '' : ` Its cluster last answered ${formatDuration(now - run.seenAt)} ago.`;
  const parent = /^(.*)\/chk-\d+(\/(_metadata)?)?$/.exec(path)?.[1];
  const own = parent?.endsWith(run.jobId)
    ? `${oneLine(parent)}/`
    : `the folder ${run.jobId} of its checkpoint directory`;
  return `A newer checkpoint may have replaced this one.${seen} To be sure, list ${own} and take the highest chk-N that holds a _metadata file.`;
}

function otherRunWarnings({ job, run, successor }: FoundJob, now: Timestamp): string[] {
  const twice = 'Starting another would run it twice.';
  return [
    run !== job && `The latest run, ${qualifiedId(job)}, has no restore point, so this is from the run before it.`,
    isLive(job) && `The job is ${describeState(job, now)}. ${twice}`,
    !job.end && !isLive(job) && `The job is ${describeState(job, now)}, and may still run.`,
    successor &&
      `It has a successor, ${qualifiedId(successor)}, which ${successor.end ? '' : 'is '}${describeState(successor, now)}. ${isLive(successor) ? twice : "This point may be older than the successor's."}`,
  ].filter((warning) => typeof warning === 'string');
}

function describeState({ end, clockOffset, droppedAt, seenAt }: StoredRun, now: Timestamp): string {
  if (end) {
    const ended = end.outcome === 'cancelled' ? 'was cancelled' : end.outcome;
    return `${ended} ${formatDuration(now + clockOffset - end.at)} ago`;
  }
  if (droppedAt !== undefined) return `not watched since ${formatTime(droppedAt)}`;
  return seenAt === undefined ? 'live' : `live, as of ${formatDuration(now - seenAt)} ago`;
}
