import type { Config } from '../config/schema.ts';
import type { OwnMetrics } from '../metrics/own-metrics.ts';
import type { History } from '../model/history.ts';
import { UserError } from '../model/user-error.ts';
import type { Log } from './log.ts';
import type { Recollection, Update } from './watch.ts';

export interface Memory {
  readonly recollection?: Recollection;
  readonly history: History;
  /** Never throws: a store that fails does not stop monitoring. */
  record(update: Update): void;
  close(): void;
}

export interface MemoryOptions {
  /** Absent for the demo, which keeps nothing on disk. */
  readonly path?: string;
  readonly config: () => Config;
  readonly log: Log;
  readonly metrics: Pick<OwnMetrics, 'storeWorks' | 'storeError'>;
}

export function openMemory(_options: MemoryOptions): Memory {
  const report = (): never => {
    throw new UserError('There is no store yet.');
  };
  return { history: { restorePoints: () => [], report }, record() {}, close() {} };
}
