import type { Verdict } from '../model/verdict.ts';

export const PREFIX = 'flink_fleet_';

/** Label values in the order of the family's `labels`, then the value. A label without a value is left out. */
export type Sample = readonly [readonly (string | undefined)[], number];

export interface Family<Subject> {
  /** Without the prefix. One that ends in `_total` is a counter. */
  readonly name: string;
  readonly help: string;
  /** Beyond those of its subject. */
  readonly labels?: readonly string[];
  /** `undefined` where the value is not known. Samples of one subject must differ in their labels. */
  samples(subject: Subject): number | undefined | readonly Sample[];
}

/** A kind of thing that series are about. */
export interface SubjectKind<Subject> {
  readonly labels: readonly string[];
  all(verdict: Verdict): Iterable<Subject>;
  /** In the order of `labels`, and different for every subject. */
  identify(subject: Subject): readonly (string | undefined)[];
}

/** One section of the reference. */
export interface Group<Subject = unknown> {
  readonly title: string;
  readonly subject: SubjectKind<Subject>;
  readonly families: readonly Family<Subject>[];
}

export function defineGroup<Subject>(group: Group<Subject>): Group {
  return group;
}

export function typeOf({ name }: Pick<Family<never>, 'name'>): 'counter' | 'gauge' {
  return name.endsWith('_total') ? 'counter' : 'gauge';
}

export function bit(value: boolean | undefined): number | undefined {
  return value === undefined ? undefined : Number(value);
}
