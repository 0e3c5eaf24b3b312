import type { Seconds, Timestamp } from '../model/units.ts';

/** The mean of a signal over one minute or one hour. */
export interface Point {
  /** When the minute or hour began. */
  readonly at: Timestamp;
  readonly value: number;
  /** For how much of it the signal was really measured. */
  readonly measured: Seconds;
}

/** A slot is a 32-bit float, and 16 bits for the measured time in tenths of a second. Both are little-endian. */
const SLOT_BYTES = 6;
const TENTHS = 10;

/**
 * The latest `length` minutes or hours of one signal. A large fleet has a hundred thousand of these, so the slots are
 * packed into a ring of bytes. The store keeps those bytes as they are, which makes the layout part of its format.
 */
export class Series {
  readonly #step: Seconds;
  readonly #slots: DataView;
  #newest: number;

  /** Slot n covers the time from n × `step`, and stands at n modulo the length. `newest` is the highest n held. */
  constructor(step: Seconds, bytes: Uint8Array, newest: number) {
    this.#step = step;
    this.#slots = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.#newest = newest;
  }

  static empty(step: Seconds, length: number, newest = 0): Series {
    return new Series(step, new Uint8Array(length * SLOT_BYTES), newest);
  }

  /** `undefined` if `stored` is not the bytes of a series of this length. */
  static from(stored: unknown, step: Seconds, length: number, newest: number): Series | undefined {
    const fits = stored instanceof ArrayBuffer && stored.byteLength === length * SLOT_BYTES;
    return fits ? new Series(step, new Uint8Array(stored), newest) : undefined;
  }

  get bytes(): Uint8Array {
    return new Uint8Array(this.#slots.buffer, this.#slots.byteOffset, this.#slots.byteLength);
  }

  get newest(): number {
    return this.#newest;
  }

  /** Records that the signal had this value for the whole span. */
  add(from: Timestamp, to: Timestamp, value: number): void {
    const step = this.#step;
    const last = Math.ceil(to / step) - 1;
    for (let slot = Math.max(Math.floor(from / step), last - this.#length + 1); slot <= last; slot++) {
      const seconds = Math.min(to, (slot + 1) * step) - Math.max(from, slot * step);
      const known = this.#read(slot);
      const measured = seconds + (known?.measured ?? 0);
      const mean = known ? known.value + ((value - known.value) * seconds) / measured : value;
      this.set({ at: slot * step, value: mean, measured });
    }
  }

  /** Replaces a slot. One that is too old for the ring is dropped. */
  set({ at, value, measured }: Point): void {
    const slot = Math.floor(at / this.#step);
    for (let free = Math.max(this.#newest + 1, slot - this.#length + 1); free < slot; free++) this.#write(free, 0, 0);
    this.#newest = Math.max(this.#newest, slot);
    if (slot > this.#newest - this.#length) this.#write(slot, value, Math.min(measured, this.#step));
  }

  /** The measured slots that overlap the span, oldest first. */
  points(from: Timestamp = 0, to: Timestamp = Infinity): Point[] {
    const points: Point[] = [];
    const first = Math.max(Math.floor(from / this.#step), this.#newest - this.#length + 1);
    const last = Math.min(Math.floor(to / this.#step), this.#newest);
    for (let slot = first; slot <= last; slot++) {
      const point = this.#read(slot);
      if (point) points.push(point);
    }
    return points;
  }

  /** A copy in which every point is later by `seconds`, to the nearest slot. */
  shifted(seconds: Seconds): Series {
    const shifted = Series.empty(this.#step, this.#length);
    const shift = Math.round(seconds / this.#step) * this.#step;
    for (const point of this.points()) shifted.set({ ...point, at: point.at + shift });
    return shifted;
  }

  get #length(): number {
    return this.#slots.byteLength / SLOT_BYTES;
  }

  #read(slot: number): Point | undefined {
    if (slot < 0 || slot > this.#newest || slot <= this.#newest - this.#length) return undefined;
    const offset = (slot % this.#length) * SLOT_BYTES;
    const measured = this.#slots.getUint16(offset + 4, true) / TENTHS;
    return measured > 0 ? { at: slot * this.#step, value: this.#slots.getFloat32(offset, true), measured } : undefined;
  }

  #write(slot: number, value: number, measured: Seconds): void {
    const offset = (slot % this.#length) * SLOT_BYTES;
    this.#slots.setFloat32(offset, value, true);
    this.#slots.setUint16(offset + 4, Math.round(measured * TENTHS), true);
  }
}

/** One point for the whole of `points`, in which each counts by its measured time. */
export function meanOf(points: readonly Point[]): Point | undefined {
  const [first] = points;
  if (!first) return undefined;
  const measured = points.reduce((sum, point) => sum + point.measured, 0);
  const value = points.reduce((sum, point) => sum + point.value * point.measured, 0) / measured;
  return { at: first.at, value, measured };
}
