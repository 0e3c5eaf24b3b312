export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** This is the default start time. It is fixed, so that specs suit any clock and ids never change. */
export const LONG_AGO = 1_700_000_000_000;

interface Timed {
  readonly kind: string;
  readonly since: number;
  readonly until?: number;
}

export function isActive(fault: Timed, at: number): boolean {
  return fault.since <= at && at < (fault.until ?? Infinity);
}

export function activeFault<F extends Timed, K extends F['kind']>(
  faults: readonly F[],
  kind: K,
  at: number,
): (F & { readonly kind: K }) | undefined {
  return faults.find((fault): fault is F & { kind: K } => fault.kind === kind && isActive(fault, at));
}

/** Returns for how many milliseconds between `from` and `to` the fault was active. */
export function overlap(fault: Timed, from: number, to: number): number {
  return Math.max(0, Math.min(to, fault.until ?? Infinity) - Math.max(from, fault.since));
}
