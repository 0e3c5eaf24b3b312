import { UserError } from '../model/user-error.ts';
import type { Options } from './options.ts';

export function restorePath(_options: Options, _job: string, _allowOlder: boolean): void {
  throw new UserError('There is no store yet.');
}
