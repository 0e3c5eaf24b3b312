import type { Cluster } from '../model/cluster.ts';
import type { Job } from '../model/job.ts';
import type { RecordGrowth } from '../model/record-growth.ts';
import type { RecordTotal } from '../model/verdict.ts';

/** Sums the growth of every job's record count, so that the total outlives the jobs. */
export class RecordLedger {
  readonly #totals = new Map<string, RecordTotal>();
  #growth: RecordGrowth[] = [];

  get totals(): RecordTotal[] {
    return [...this.#totals.values()];
  }

  add({ source, owner, records }: RecordTotal): void {
    const key = JSON.stringify([source, owner]);
    this.#totals.set(key, { source, owner, records: (this.#totals.get(key)?.records ?? 0) + records });
  }

  /** A job's first count is only a baseline: nobody knows when those records were read. */
  note({ target, clockOffset }: Cluster, before: Job, after: Job): void {
    const { in: total, at } = after.records;
    if (after.records === before.records || total === undefined || at === undefined) return;
    const records = Math.max(0, total - (before.records.in ?? total));
    const { source, id: cluster } = target;
    this.add({ source, owner: after.owner, records });
    if (before.records.in === undefined || before.records.at === undefined) return;
    const span = { from: before.records.at - clockOffset, to: at - clockOffset };
    this.#growth.push({
      source,
      owner: after.owner,
      cluster,
      jobKey: after.key,
      jobName: after.name,
      records,
      ...span,
    });
  }

  /** What was noted since the last call. */
  takeGrowth(): RecordGrowth[] {
    const growth = this.#growth;
    this.#growth = [];
    return growth;
  }
}
