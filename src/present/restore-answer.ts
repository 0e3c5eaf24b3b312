import type { FoundJob, StoredRestorePoint, StoredRun } from '../model/archive.ts';
import { CERTAINTIES, type Certainty } from '../model/restore-point.ts';
import type { Timestamp } from '../model/units.ts';
import { UserError } from '../model/user-error.ts';
import { closest } from '../text/closest.ts';
import { formatDuration, formatTime, oneLine } from '../text/format.ts';
import { listCandidates } from './candidates.ts';
import { describeState, qualifiedId, quoted, warningsOnJob, warningsOnPoint, whyNoPoint } from './restore-wording.ts';

const MAX_CANDIDATES_LISTED = 50;

export interface RestoreAnswer {
  readonly point: StoredRestorePoint;
  readonly description: string;
  readonly warnings: readonly string[];
}

export interface RestoreDemands {
  readonly allowOlder?: boolean;
  readonly require?: Certainty;
}

export function noSuchJob(word: string, names: readonly string[]): string {
  const near = closest(word, names);
  const hint = near === undefined ? 'An ended job is kept for 30 days.' : `Did you mean ${quoted(near)}?`;
  return `The store has no job or cluster ${quoted(word)}. ${hint}`;
}

export function ambiguity(word: string, candidates: readonly StoredRun[], now: Timestamp): string {
  const rows = candidates
    .slice(0, MAX_CANDIDATES_LISTED)
    .map((job) => ['', qualifiedId(job), quoted(job.jobName), oneLine(job.owner), describeState(job, now)]);
  return listCandidates(word, rows, candidates.length, 'older ones');
}

/** Throws a `UserError` unless there is a path that is safe to print. */
export function restoreAnswer(found: FoundJob, { allowOlder, require }: RestoreDemands, now: Timestamp): RestoreAnswer {
  const { offered, older } = found;
  const point = offered ?? (allowOlder ? older : undefined);
  const reason = offered ? undefined : whyNoPoint(found);
  if (!point) {
    const rest = older
      ? [
          `There is an older ${older.kind}, ${ageOf(older, now)}: ${oneLine(older.path ?? '')}`,
          'It would rewind the job. --allow-older prints it.',
        ]
      : ['No savepoint of it is known.', ...warningsOnJob(found, now)];
    throw new UserError([reason, ...rest].join('\n'));
  }

  const taken = point.completedAt === undefined ? '' : `, from ${formatTime(point.completedAt)}`;
  const description = `The ${point.kind} of ${quoted(point.jobName)} (${qualifiedId(point)}) is ${ageOf(point, now)}${taken}. Certainty: ${point.certainty}.`;
  const rewinds = reason ? [`${reason} This older ${point.kind} rewinds the job.`] : [];
  const warnings = [...rewinds, ...warningsOnPoint(point, found, now), ...warningsOnJob(found, now)];
  if (require && CERTAINTIES.indexOf(point.certainty) > CERTAINTIES.indexOf(require)) {
    const hint = require === 'verified' && !found.run.restore.storageError && !point.check ? [HOW_TO_VERIFY] : [];
    throw new UserError(
      [`${description} That is not ${require}, so it is not printed.`, ...warnings, ...hint].join('\n'),
    );
  }
  return { point, description, warnings };
}

const HOW_TO_VERIFY =
  'A point is verified only after its job has ended, and only if checkpoint_storage in the config covers its path.';

function ageOf({ completedAt, knownSince, clockOffset }: StoredRestorePoint, now: Timestamp): string {
  return `${completedAt === undefined ? 'at least ' : ''}${formatDuration(now + clockOffset - (completedAt ?? knownSince))} old`;
}
