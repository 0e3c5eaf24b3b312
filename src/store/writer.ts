import { ZodError } from 'zod';
import type { Calendar } from '../model/calendar.ts';
import { sum } from '../model/sums.ts';
import { HOUR, type Timestamp } from '../model/units.ts';
import type { RecordTotal } from '../model/verdict.ts';
import { Figures } from '../report/figures.ts';
import { addFigures, mergeDayRows, saveInventory } from './day-rows.ts';
import { addEvent, mergeEvents } from './event-rows.ts';
import { forgetCluster, keepOnly, saveCluster, saveFleet, saveTotal } from './fleet-rows.ts';
import { mergeHistory, saveHours, saveRecent } from './history-rows.ts';
import { mergeJobInventory, saveJobInventory } from './inventory-rows.ts';
import type { ClusterChange, PendingWrites } from './pending-writes.ts';
import { type MaxRows, pruneSome } from './pruning.ts';
import { mergeRuns, saveRun } from './run-rows.ts';
import { forgetOpenStretch, interruptRunning, mergeRunningTime, saveRunningChange } from './running-rows.ts';
import type { Connection } from './sqlite.ts';

/** The time for saving clusters in one step. The daily figures and the commit take about as long again. */
const STEP_MS = 8;
const INVENTORY_INTERVAL = 10;

/**
 * Moves the pending writes into the store, in transactions short enough not to hold up a poll. If 300 clusters have
 * changed and 8 ms are enough for 100, that takes three steps, between which the event loop runs. Each cluster is in
 * one step whole, and only the last step has the sources and the merges of job keys.
 */
export class Writer {
  readonly #pending: PendingWrites;
  readonly #onUnfit: (cluster: string, error: ZodError) => void;
  /** The record totals that have been committed. */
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
      interruptRunning(connection);
      for (const total of this.#totals.values()) saveTotal(connection, total);
    });
    this.#inventoryAt = 0;
  }

  /** Runs one transaction, and returns whether more is left. If it throws, the pending writes are unchanged. */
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
      // The sources are saved last, because a stored listing time implies that the clusters of that listing are stored.
      const isLast = fleet !== undefined && saved.length === changes.size;
      if (isLast) {
        for (const event of fleet.events) addEvent(connection, event);
        figures.merge(fleet.figures);
        saveFleet(connection, fleet, calendar.timezone);
        if (Math.abs(now - this.#inventoryAt) >= INVENTORY_INTERVAL) {
          saveInventory(connection, { clusters: this.#pending.clusters, sources: fleet.sources }, calendar, now);
          this.#inventoryAt = now;
        }
      }
      addFigures(connection, figures, calendar, now);
      // Merges come after everything that may still use the old key.
      for (const merge of isLast ? fleet.merges : [])
        for (const apply of [mergeRuns, mergeDayRows, mergeEvents, mergeHistory, mergeRunningTime, mergeJobInventory])
          apply(connection, merge);
      return this.#addToTotals(connection, figures);
    });
    for (const [key, total] of totals) this.#totals.set(key, total);
    for (const id of saved) changes.delete(id);
    if (changes.size === 0) this.#pending.fleet = undefined;
    return changes.size > 0;
  }

  pruneIfDue(connection: Connection, calendar: Calendar, now: Timestamp, maxRows: MaxRows): void {
    if (now >= this.#pruneAt && !pruneSome(connection, calendar.dateAt(now), now, maxRows)) this.#pruneAt = now + HOUR;
  }

  /** One value that does not fit the format must not keep the rest of the fleet from being saved. */
  #save(connection: Connection, id: string, change: ClusterChange): boolean {
    const { state, runs, events, history, running, inventory } = change;
    try {
      if (state === 'forgotten') forgetCluster(connection, id);
      else if (state) saveCluster(connection, state);
      for (const each of running.values()) saveRunningChange(connection, id, each);
      for (const run of runs.values()) {
        saveRun(connection, run);
        if (run.droppedAt !== undefined) forgetOpenStretch(connection, id, run.job.id);
      }
      for (const [jobId, each] of inventory) saveJobInventory(connection, id, jobId, each);
      for (const event of events) addEvent(connection, event);
      for (const [jobKey, { series, hours }] of history) {
        saveRecent(connection, jobKey, series);
        if (hours) saveHours(connection, jobKey, series);
      }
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
