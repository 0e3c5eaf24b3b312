import type { Seconds } from '../model/units.ts';

/** Runs a task at a fixed phase of every interval. It never overlaps itself, and skips the turns that it has missed. */
export class Schedule {
  readonly #intervalMs: number;
  readonly #task: (dueMs: number) => Promise<void>;
  #dueMs: number;
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;

  /** `task` gets the `performance.now()` at which it was due, and must not reject. */
  constructor(interval: Seconds, firstIn: Seconds, task: (dueMs: number) => Promise<void>) {
    this.#intervalMs = interval * 1000;
    this.#task = task;
    this.#dueMs = performance.now() + firstIn * 1000;
    this.#wait();
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  #wait(): void {
    this.#timer = setTimeout(this.#run, Math.max(1, Math.round(this.#dueMs - performance.now())));
  }

  readonly #run = async (): Promise<void> => {
    await this.#task(this.#dueMs);
    const missed = Math.max(0, Math.floor((performance.now() - this.#dueMs) / this.#intervalMs));
    this.#dueMs += (missed + 1) * this.#intervalMs;
    if (!this.#stopped) this.#wait();
  };
}

export function latenessOf(dueMs: number): Seconds {
  return Math.max(0, performance.now() - dueMs) / 1000;
}

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** A share of the interval for the nth cluster. However many there are, they end up evenly spread. */
export function phaseOf(nth: number): number {
  return 1 - ((nth * GOLDEN_RATIO) % 1);
}
