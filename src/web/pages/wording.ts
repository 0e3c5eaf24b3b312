import type { Seconds } from '../../model/units.ts';
import { formatDuration, formatTime, oneLine, shorten } from '../../text/format.ts';

const SPELLINGS: Readonly<Record<string, string>> = { taskmanager: 'TaskManager', jobmanager: 'JobManager' };
const ACRONYMS = ['oom', 'jvm', 'gc', 'dns', 'tls', 'yarn'];
const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

/** `taskmanager_silent` reads `TaskManager silent`. */
export function titleOf(id: string): string {
  const text = id
    .split('_')
    .map((word) => (ACRONYMS.includes(word) ? word.toUpperCase() : word))
    .join(' ')
    .replace(/(task|job)manager/g, (word) => SPELLINGS[word] ?? word);
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A user's name for something, fit for a heading or a cell. */
export function label(name: string, length = 80): string {
  return shorten(oneLine(name), length) || '(no name)';
}

/** Past a minute, seconds are noise. */
export function formatAge(age: Seconds): string {
  return formatDuration(age < 60 ? Math.round(age) : age - (age % 60));
}

export function formatCompact(value: number): string {
  return compact.format(value);
}

export function formatMoment(at: number): string {
  return formatTime(at).replace('T', ' ').replace('Z', ' UTC');
}

/** Formats a value that may be unknown, and leaves it unknown. */
export function ifKnown<T, R>(value: T | undefined, format: (value: T) => R): R | undefined {
  return value === undefined ? undefined : format(value);
}
