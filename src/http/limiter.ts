import { ThrottledError } from '../model/request-error.ts';

/** Frees the slot. Calling it again does nothing. */
export type Release = () => void;

export interface Limits {
  readonly concurrency?: number;
  readonly perSecond?: number;
  /** This many requests may start at once after a pause. */
  readonly burst?: number;
  /** This many requests may start in one turn of the event loop. It matters only while the process is short of CPU. */
  readonly perLoopTurn?: number;
  /**
   * A request that this many later ones have overtaken is treated as hung, and stops counting against `concurrency`.
   * The later ones show that the server which they all share is not the slow part.
   */
  readonly overtakers?: number;
}

interface Waiter {
  grant?: (release: Release) => void;
  timer?: NodeJS.Timeout;
}

interface Holder {
  overtaken: number;
}

/** One slot in this many goes to a request that is not urgent, so that overload slows those but never starves them. */
const NON_URGENT_EVERY = 4;

/**
 * Bounds how many requests run at once and how many start each second. A request needs a free slot and a token from a
 * bucket that refills at `perSecond`. Otherwise it waits in one of two queues, of which the urgent one goes first.
 */
export class Limiter {
  readonly #concurrency: number;
  readonly #perMs: number;
  readonly #burst: number;
  readonly #perLoopTurn: number;
  readonly #overtakers: number;
  readonly #urgent: Waiter[] = [];
  readonly #nonUrgent: Waiter[] = [];
  /** The requests that hold a slot, oldest first. */
  readonly #holders: Holder[] = [];
  #startedInThisTurn = 0;
  #tokens: number;
  #refilledAt = performance.now();
  #turn = 0;
  #wakeUp: NodeJS.Timeout | undefined;

  constructor({
    concurrency = Infinity,
    perSecond = Infinity,
    burst = perSecond,
    perLoopTurn = Infinity,
    overtakers = Infinity,
  }: Limits) {
    this.#concurrency = concurrency;
    this.#perMs = perSecond / 1000;
    this.#burst = Math.max(1, burst);
    this.#tokens = this.#burst;
    this.#perLoopTurn = perLoopTurn;
    this.#overtakers = overtakers;
  }

  /** Takes a slot if one is free and no request waits for it. */
  tryAcquire(): Release | undefined {
    return this.#urgent.length + this.#nonUrgent.length === 0 && this.#hasRoom() ? this.#take() : undefined;
  }

  /** Rejects with a `ThrottledError` once it has waited for `maxWaitMs`. */
  acquire(urgent = true, maxWaitMs = Infinity): Promise<Release> {
    return new Promise((grant, reject) => {
      const waiter: Waiter = { grant };
      (urgent ? this.#urgent : this.#nonUrgent).push(waiter);
      this.#admit();
      if (!waiter.grant || maxWaitMs === Infinity) return;
      waiter.timer = setTimeout(() => {
        waiter.grant = undefined;
        reject(new ThrottledError());
      }, maxWaitMs);
    });
  }

  #isFull(): boolean {
    return this.#holders.length >= this.#concurrency || this.#startedInThisTurn >= this.#perLoopTurn;
  }

  #hasRoom(): boolean {
    if (this.#isFull()) return false;
    if (this.#perMs === Infinity) return true;
    const now = performance.now();
    this.#tokens = Math.min(this.#burst, this.#tokens + (now - this.#refilledAt) * this.#perMs);
    this.#refilledAt = now;
    return this.#tokens >= 1;
  }

  #take(): Release {
    this.#tokens--;
    if (this.#perLoopTurn < Infinity && this.#startedInThisTurn++ === 0) setImmediate(() => this.#beginLoopTurn());
    const holder = { overtaken: 0 };
    this.#holders.push(holder);
    return () => this.#release(holder);
  }

  #release(holder: Holder): void {
    const holders = this.#holders;
    const index = holders.indexOf(holder);
    if (index < 0) return;
    holders.splice(index, 1);
    if (this.#overtakers < Infinity) {
      for (const earlier of holders.slice(0, index)) if (++earlier.overtaken >= this.#overtakers) holders.shift();
    }
    this.#admit();
  }

  #beginLoopTurn(): void {
    this.#startedInThisTurn = 0;
    this.#admit();
  }

  #admit(): void {
    while (this.#urgent.length + this.#nonUrgent.length > 0) {
      if (!this.#hasRoom()) {
        this.#waitForTokens();
        return;
      }
      const nonUrgentFirst = this.#turn % NON_URGENT_EVERY === NON_URGENT_EVERY - 1;
      const waiter =
        (nonUrgentFirst ? this.#nonUrgent.shift() : undefined) ?? this.#urgent.shift() ?? this.#nonUrgent.shift();
      if (!waiter?.grant) continue;
      this.#turn++;
      clearTimeout(waiter.timer);
      waiter.grant(this.#take());
      waiter.grant = undefined;
    }
  }

  #waitForTokens(): void {
    if (this.#wakeUp || this.#isFull()) return;
    this.#wakeUp = setTimeout(
      () => {
        this.#wakeUp = undefined;
        this.#admit();
      },
      (1 - this.#tokens) / this.#perMs,
    );
  }
}
