import { phaseOf } from '../model/phase.ts';
import type { Seconds } from '../model/units.ts';

/** Tasks that are due within one slot start together. Waking the process for each one costs more than its poll. */
const SLOT_MS = 500;
const MIN_SLOTS_PER_INTERVAL = 30;

/** It gets the `performance.now()` at which it was due, and the time of the turns skipped before it. It must not reject. */
type Task = (dueMs: number, skipped: Seconds) => Promise<void>;

/** Runs a task at a fixed phase of every interval. It never overlaps itself, and skips the turns that it has missed. */
export class Schedule {
  readonly #intervalMs: number;
  readonly #task: Task;
  #dueMs: number;
  #missed = 0;
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(interval: Seconds, firstIn: Seconds, task: Task) {
    this.#intervalMs = interval * 1000;
    this.#task = task;
    this.#dueMs = performance.now() + firstIn * 1000;
    this.#wait();
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  get #slotStartMs(): number {
    const slotMs = Math.min(SLOT_MS, this.#intervalMs / MIN_SLOTS_PER_INTERVAL);
    return Math.ceil(this.#dueMs / slotMs) * slotMs;
  }

  #wait(): void {
    this.#timer = setTimeout(this.#run, Math.max(1, Math.round(this.#slotStartMs - performance.now())));
  }

  readonly #run = async (): Promise<void> => {
    await this.#task(this.#slotStartMs, (this.#missed * this.#intervalMs) / 1000);
    this.#missed = Math.max(0, Math.floor((performance.now() - this.#dueMs) / this.#intervalMs));
    this.#dueMs += (this.#missed + 1) * this.#intervalMs;
    if (!this.#stopped) this.#wait();
  };
}

export function latenessOf(dueMs: number): Seconds {
  return Math.max(0, performance.now() - dueMs) / 1000;
}

/**
 * Returns when the nth cluster first reads its detail. This is half an interval from its job list, so that the two can
 * usually share a connection.
 */
export function detailTurnOf(nth: number, interval: Seconds, detailInterval: Seconds): Seconds {
  const intervals = Math.floor(detailInterval / interval);
  if (intervals === 0) return phaseOf(nth) * detailInterval;
  return ((nth % intervals) + ((phaseOf(nth) + 0.5) % 1)) * interval;
}
