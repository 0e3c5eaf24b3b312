import type { Family } from './family.ts';
import { type LabelStore, NO_LABELS } from './label-store.ts';

const MAX_SETS_REUSED = 16;

/**
 * Holds the samples of one family. Each is a value and two sets in a `LabelStore`: the subject's labels and the
 * family's.
 */
export class Column {
  readonly family: Family<unknown>;
  values: Float64Array;
  sets: Uint32Array;
  length = 0;
  readonly #labels: LabelStore;
  /** This caches the label sets that a family returns for every subject, such as task states. */
  readonly #reused = new Map<readonly unknown[], number>();

  /** The column reuses the arrays of `previous`, which must not be used afterwards. */
  constructor(family: Family<unknown>, labels: LabelStore, previous?: Column) {
    this.family = family;
    this.values = previous?.values ?? new Float64Array(16);
    this.sets = previous?.sets ?? new Uint32Array(2 * 16);
    this.#labels = labels;
  }

  sample(subject: unknown, subjectSet: number): void {
    const samples = this.family.samples(subject);
    if (typeof samples === 'number') this.#push(subjectSet, NO_LABELS, samples);
    else if (samples) for (const sample of samples) this.#push(subjectSet, this.#setOf(sample[0]), sample[1]);
  }

  #setOf(values: readonly (string | undefined)[]): number {
    const set = this.#reused.get(values) ?? this.#labels.add(this.family.labels ?? [], values);
    if (this.#reused.size < MAX_SETS_REUSED) this.#reused.set(values, set);
    return set;
  }

  #push(subjectSet: number, ownSet: number, value: number): void {
    if (!Number.isFinite(value)) return;
    if (this.length === this.values.length) this.#grow();
    this.sets[2 * this.length] = subjectSet;
    this.sets[2 * this.length + 1] = ownSet;
    this.values[this.length++] = value;
  }

  #grow(): void {
    const { values, sets } = this;
    this.values = new Float64Array(2 * values.length);
    this.values.set(values);
    this.sets = new Uint32Array(2 * sets.length);
    this.sets.set(sets);
  }
}
