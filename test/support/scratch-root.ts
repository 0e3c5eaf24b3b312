import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Vitest ends its workers without an `exit` event, so they cannot remove their scratch directories themselves. */
export function setup(): () => void {
  const root = mkdtempSync(join(tmpdir(), 'flink-fleet-'));
  process.env.TEST_SCRATCH_ROOT = root;
  return () => rmSync(root, { recursive: true, force: true });
}
