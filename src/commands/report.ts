import { UserError } from '../model/user-error.ts';
import type { Options } from './options.ts';

export function report(_options: Options, _date: string | undefined): void {
  throw new UserError('There is no store yet.');
}
