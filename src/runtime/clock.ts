import type { Clock, Seconds, Timestamp } from '../model/units.ts';

/** A smaller difference is drift, or the time between two calls. */
const MIN_STEP: Seconds = 2;

/**
 * A wall clock that never steps by itself. The system's clock can step: by NTP, by hand, or when a virtual machine
 * wakes. This one advances evenly until `catchUp`, whose caller then moves every time that it holds by the same step.
 */
export class SteadyClock {
  readonly #system: Clock;
  readonly #monotonic: Clock;
  #offset: Seconds;

  constructor(system: Clock = () => Date.now() / 1000, monotonic: Clock = () => performance.now() / 1000) {
    this.#system = system;
    this.#monotonic = monotonic;
    this.#offset = system() - monotonic();
  }

  readonly now = (): Timestamp => this.#monotonic() + this.#offset;

  /** Agrees with the system's clock again. Returns the step that this took, or 0. */
  catchUp(): Seconds {
    const step = this.#system() - this.now();
    this.#offset += step;
    return Math.abs(step) < MIN_STEP ? 0 : step;
  }
}
