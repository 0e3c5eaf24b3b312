import { UserError } from '../model/user-error.ts';

const RECHECK_MS = 1000;

/** This is called once for each new reason why a changed file cannot be used. */
export type OnReloadError = (error: UserError) => void;

/**
 * Returns a getter for a value that is built from files which may be replaced while the exporter runs. The files are
 * read at most once a second, and `build` runs only when they have changed. An error in the first build is thrown.
 * After a later error the last good value stays, because a rotation is rarely atomic: a new certificate may lie beside
 * the old key for a moment.
 */
export function rotating<Input, Value>(
  read: () => Input,
  build: (input: Input) => Value,
  onReloadError?: OnReloadError,
): () => Value {
  const first = read();
  let value = build(first);
  let seen = JSON.stringify(first);
  let lastError: string | undefined;
  let readAt = performance.now();
  return () => {
    if (performance.now() - readAt < RECHECK_MS) return value;
    readAt = performance.now();
    try {
      const input = read();
      const now = JSON.stringify(input);
      if (now !== seen) value = build(input);
      [seen, lastError] = [now, undefined];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (error.message !== lastError) onReloadError?.(error);
      lastError = error.message;
    }
    return value;
  };
}
