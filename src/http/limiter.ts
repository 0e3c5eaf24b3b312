import { ThrottledError } from '../model/fault.ts';

/** Gives the place back. Calling it again does nothing. */
export type Release = () => void;

export interface Limits {
  readonly concurrency?: number;
  readonly perSecond?: number;
  /** How many may go at once after a pause. */
  readonly burst?: number;
}

interface Waiter {
  grant?: (release: Release) => void;
  timer?: NodeJS.Timeout;
}

/** Every so many turns go to those who are not urgent, so that overload slows them down but never starves them. */
const TURN_OF_THE_REST = 4;

/** Bounds how many things run at once and how many start each second. Urgent ones go first. */
export class Limiter {
  readonly #concurrency: number;
  readonly #perMs: number;
  readonly #burst: number;
  readonly #urgent: Waiter[] = [];
  readonly #rest: Waiter[] = [];
  #running = 0;
  #tokens: number;
  #refilledAt = performance.now();
  #turn = 0;
  #wakeUp: NodeJS.Timeout | undefined;

  constructor({ concurrency = Infinity, perSecond = Infinity, burst = perSecond }: Limits) {
    this.#concurrency = concurrency;
    this.#perMs = perSecond / 1000;
    this.#burst = Math.max(1, burst);
    this.#tokens = this.#burst;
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

  #hasRoom(): boolean {
    if (this.#running >= this.#concurrency) return false;
    if (this.#perMs === Infinity) return true;
    const now = performance.now();
    this.#tokens = Math.min(this.#burst, this.#tokens + (now - this.#refilledAt) * this.#perMs);
    this.#refilledAt = now;
    return this.#tokens >= 1;
  }

  #take(): Release {
    this.#running++;
    this.#tokens--;
    let held = true;
    return () => {
      if (!held) return;
      held = false;
      this.#running--;
      this.#admit();
    };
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
    if (this.#wakeUp || this.#running >= this.#concurrency) return;
    this.#wakeUp = setTimeout(
      () => {
        this.#wakeUp = undefined;
        this.#admit();
      },
      (1 - this.#tokens) / this.#perMs,
    );
  }
}
