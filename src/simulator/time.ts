export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** When things started unless a spec says otherwise. Fixed, so that specs suit any clock and ids never change. */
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

/** For how many milliseconds between `from` and `to` the fault held. */
export function overlap(fault: Timed, from: number, to: number): number {
  return Math.max(0, Math.min(to, fault.until ?? Infinity) - Math.max(from, fault.since));
}
