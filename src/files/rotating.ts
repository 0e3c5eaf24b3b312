import { UserError } from '../model/user-error.ts';

const RECHECK_MS = 1000;

/** Hears once of each new reason why a changed file is not taken. */
export type OnRefused = (error: UserError) => void;

/**
 * A value built from files that may be replaced while the exporter runs. The files are read at most once a second,
 * and `build` runs only when they differ. The first failure throws. After a later one the last good value stays,
 * since a rotation is rarely atomic: a new certificate may lie beside the old key for a moment.
 */
export function rotating<Input, Value>(
  read: () => Input,
  build: (input: Input) => Value,
  onRefused?: OnRefused,
): () => Value {
  const first = read();
  let value = build(first);
  let seen = JSON.stringify(first);
  let complaint: string | undefined;
  let readAt = performance.now();
  return () => {
    if (performance.now() - readAt < RECHECK_MS) return value;
    readAt = performance.now();
    try {
      const input = read();
      const now = JSON.stringify(input);
      if (now !== seen) value = build(input);
      [seen, complaint] = [now, undefined];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (error.message !== complaint) onRefused?.(error);
      complaint = error.message;
    }
    return value;
  };
}
