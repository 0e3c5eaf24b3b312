import { DAY } from './units.ts';
import { UserError } from './user-error.ts';

// A date is written as YYYY-MM-DD.

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY * 1000).toISOString().slice(0, 10);
}

export function isDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text)) && addDays(text, 0) === text;
}

/** Both days count. */
export function countDays({ date, lastDate }: { readonly date: string; readonly lastDate: string }): number {
  return (Date.parse(lastDate) - Date.parse(date)) / (DAY * 1000) + 1;
}

export function checkDate(date: string): void {
  if (!isDate(date))
    throw new UserError(`${JSON.stringify(date)} is not a date. Write it as YYYY-MM-DD, like 2026-01-31.`);
}
