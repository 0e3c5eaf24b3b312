import { ThrottledError } from '../model/request-error.ts';

/** Gives the place back. Calling it again does nothing. */
export type Release = () => void;

export interface Limits {
  readonly concurrency?: number;
  readonly perSecond?: number;
  /** How many may go at once after a pause. */
  readonly burst?: number;
  /** How many may start in one turn of the event loop. It binds only while the process is short of CPU. */
  readonly perLoopTurn?: number;
  /** One that so many later ones have overtaken loses its place: it hangs, and what they all share does not. */
  readonly overtakers?: number;
}

interface Waiter {
  grant?: (release: Release) => void;
  timer?: NodeJS.Timeout;
}

interface Holder {
  overtaken: number;
}

/** Every so many turns go to those who are not urgent, so that overload slows them down but never starves them. */
const TURN_OF_THE_REST = 4;

/** Bounds how many things run at once and how many start each second. Urgent ones go first. */
export class Limiter {
  readonly #concurrency: number;
  readonly #perMs: number;
  readonly #burst: number;
  readonly #perLoopTurn: number;
  readonly #overtakers: number;
  readonly #urgent: Waiter[] = [];
  readonly #rest: Waiter[] = [];
  /** Oldest first. */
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

  /** A place, if one is free and nobody waits for it. */
  tryAcquire(): Release | undefined {
    return this.#urgent.length + this.#rest.length === 0 && this.#hasRoom() ? this.#take() : undefined;
  }

  /** Rejects with a `ThrottledError` once it has waited for `patienceMs`. */
  acquire(urgent = true, patienceMs = Infinity): Promise<Release> {
    return new Promise((grant, reject) => {
      const waiter: Waiter = { grant };
      (urgent ? this.#urgent : this.#rest).push(waiter);
      this.#admit();
      if (!waiter.grant || patienceMs === Infinity) return;
      waiter.timer = setTimeout(() => {
        waiter.grant = undefined;
        reject(new ThrottledError());
      }, patienceMs);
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
    while (this.#urgent.length + this.#rest.length > 0) {
      if (!this.#hasRoom()) {
        this.#waitForTokens();
        return;
      }
      const restFirst = this.#turn % TURN_OF_THE_REST === TURN_OF_THE_REST - 1;
      const waiter = (restFirst ? this.#rest.shift() : undefined) ?? this.#urgent.shift() ?? this.#rest.shift();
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
