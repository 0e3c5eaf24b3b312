import { setTimeout as sleep } from 'node:timers/promises';

export interface WaitOptions {
  /** Default 60 s. */
  timeoutMs?: number;
  intervalMs?: number;
  /** Text for the failure message, such as the end of a log. */
  explain?: () => string | Promise<string>;
}

/** Thrown by a probe that knows that waiting longer is useless. */
export class GiveUp extends Error {}

/** Calls `probe` until it returns something truthy, and returns that. A probe that throws is tried again. */
export async function waitUntil<T>(
  what: string,
  probe: () => T | Promise<T>,
  { timeoutMs = 60_000, intervalMs = 250, explain }: WaitOptions = {},
): Promise<NonNullable<Exclude<T, false>>> {
  const started = Date.now();
  let last: string;
  do {
    try {
      const value = await probe();
      if (value) return value as NonNullable<Exclude<T, false>>;
      last = `The last answer was ${String(value)}`;
    } catch (error) {
      last = `The last error was: ${describe(error)}`;
      if (error instanceof GiveUp) break;
    }
    await sleep(intervalMs);
  } while (Date.now() - started < timeoutMs);
  const seconds = Math.round((Date.now() - started) / 1000);
  const detail = await Promise.resolve().then(explain).catch(describe);
  throw new Error(`Waited ${seconds} s in vain for ${what}. ${last}\n${detail ?? ''}`.trimEnd());
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause ? `${error.message} (${describe(error.cause)})` : error.message;
}
