import { UserError } from '../model/user-error.ts';
import { ambiguity, noSuchJob, restoreAnswer } from '../present/restore-answer.ts';
import { restorePointJson } from '../present/restore-json.ts';
import { chooseRestorePoint, describeUnreadable } from '../restore/choice.ts';
import { readStore } from '../store/files.ts';
import { jobNames, runsAround } from '../store/run-rows.ts';
import type { Options } from './options.ts';

/** Prints the path alone on stdout, or nothing at all, so that a shell can go on with it. */
export function restorePath(options: Options, word: string, allowOlder: boolean): void {
  if (options.demo)
    throw new UserError('The demo stores nothing on disk. A running demo serves /api/v1/restore-points.');
  const now = Date.now() / 1000;
  const found = readStore(options.storagePath, (connection) => {
    const choice = chooseRestorePoint(word, runsAround(connection, word), now);
    if (choice.kind === 'unknown') throw new UserError(noSuchJob(word, jobNames(connection)));
    if (choice.kind === 'ambiguous') throw new UserError(ambiguity(word, choice.candidates, now));
    if (choice.run.unreadable) throw new UserError(describeUnreadable(choice.run));
    return choice;
  });
  const { point, description, warnings } = restoreAnswer(found, allowOlder, now);
  process.stderr.write([description, ...warnings.map((warning) => `Warning: ${warning}`), ''].join('\n'));
  const json = options.output === 'json';
  process.stdout.write(`${json ? JSON.stringify({ ...restorePointJson(point), warnings }, null, 2) : point.path}\n`);
}
