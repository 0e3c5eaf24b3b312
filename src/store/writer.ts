import { ZodError } from 'zod';
import { HOUR, type Timestamp } from '../model/units.ts';
import type { RecordTotal } from '../model/verdict.ts';
import type { Calendar } from '../report/calendar.ts';
import { Figures, sum } from '../report/figures.ts';
import { addFigures, saveInventory } from './day-rows.ts';
import { forgetCluster, keepOnly, saveCluster, saveFleet, saveTotal } from './fleet-rows.ts';
import { saveJob } from './job-rows.ts';
import type { ClusterChange, PendingWrites } from './pending-writes.ts';
import { pruneSome } from './pruning.ts';
import type { Connection } from './sqlite.ts';

/** The figures and the commit take about as long again. */
const STEP_MS = 8;
const INVENTORY_INTERVAL = 10;

/** Moves the backlog into the store, in transactions short enough not to hold up a poll. */
export class Writer {
  readonly #pending: PendingWrites;
  readonly #onUnfit: (cluster: string, error: ZodError) => void;
  /** As committed. */
  readonly #totals: Map<string, RecordTotal>;
  #inventoryAt: Timestamp = 0;
  #pruneAt: Timestamp = 0;

  constructor(
    pending: PendingWrites,
    totals: readonly RecordTotal[],
    onUnfit: (cluster: string, error: ZodError) => void,
  ) {
    this.#pending = pending;
    this.#onUnfit = onUnfit;
    this.#totals = new Map(totals.map((total) => [keyOf(total), total]));
  }

  /** Makes a store that was just opened agree with what is held in memory about which jobs there are. */
  adopt(connection: Connection, now: Timestamp): void {
    connection.transaction(() => {
      keepOnly(connection, this.#pending.clusters, now);
      for (const total of this.#totals.values()) saveTotal(connection, total);
    });
    this.#inventoryAt = 0;
  }

  /** One transaction. Says whether more is left. If it throws, the backlog is as it was. */
  step(connection: Connection, calendar: Calendar, now: Timestamp): boolean {
    const { changes, fleet } = this.#pending;
    if (changes.size === 0 && !fleet) return false;
    const deadline = performance.now() + STEP_MS;
    const saved: string[] = [];
    const totals = connection.transaction(() => {
      const figures = new Figures();
      for (const [id, change] of changes) {
        if (this.#save(connection, id, change) && change.figures) figures.merge(change.figures);
        saved.push(id);
        if (performance.now() > deadline) break;
      }
      // Last, since a source's time of listing vouches for the clusters that the listing brought.
      if (fleet && saved.length === changes.size) {
        figures.merge(fleet.figures);
        saveFleet(connection, fleet, calendar.timezone);
        if (Math.abs(now - this.#inventoryAt) >= INVENTORY_INTERVAL) {
          saveInventory(connection, { clusters: this.#pending.clusters, sources: fleet.sources }, calendar, now);
          this.#inventoryAt = now;
        }
      }
      addFigures(connection, figures, calendar, now);
      return this.#addToTotals(connection, figures);
    });
    for (const [key, total] of totals) this.#totals.set(key, total);
    for (const id of saved) changes.delete(id);
    if (changes.size === 0) this.#pending.fleet = undefined;
    return changes.size > 0;
  }

  pruneIfDue(connection: Connection, calendar: Calendar, now: Timestamp): void {
    if (now >= this.#pruneAt && !pruneSome(connection, calendar.dateAt(now), now)) this.#pruneAt = now + HOUR;
  }

  /** One value that does not fit the format must not keep the rest of the fleet from being saved. */
  #save(connection: Connection, id: string, { state, jobs }: ClusterChange): boolean {
    try {
      if (state === 'forgotten') forgetCluster(connection, id);
      else if (state) saveCluster(connection, state);
      for (const job of jobs.values()) saveJob(connection, job);
      return true;
    } catch (error) {
      if (!(error instanceof ZodError)) throw error;
      this.#onUnfit(id, error);
      return false;
    }
  }

  #addToTotals(connection: Connection, figures: Figures): Map<string, RecordTotal> {
    const totals = new Map<string, RecordTotal>();
    for (const { source, owner, hours } of figures.records.values()) {
      const key = keyOf({ source, owner });
      const before = totals.get(key) ?? this.#totals.get(key);
      totals.set(key, { source, owner, records: (before?.records ?? 0) + sum(hours) });
    }
    for (const total of totals.values()) saveTotal(connection, total);
    return totals;
  }
}

function keyOf({ source, owner }: Pick<RecordTotal, 'source' | 'owner'>): string {
  return `${source}\0${owner}`;
}
