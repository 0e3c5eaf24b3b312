import type { Timestamp } from './units.ts';

/** What one job read between two readings, which may be nothing. The times are by the exporter's clock. */
export interface RecordGrowth {
  readonly source: string;
  readonly owner: string;
  readonly cluster: string;
  readonly jobKey: string;
  readonly jobName: string;
  readonly records: number;
  readonly from: Timestamp;
  readonly to: Timestamp;
}
