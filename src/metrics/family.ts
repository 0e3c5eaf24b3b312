import type { Verdict } from '../model/verdict.ts';

export const PREFIX = 'flink_fleet_';

type LabelNames = readonly string[];

/** This has one value for each name, so that a wrong number of label values does not compile. */
export type LabelValues<Labels extends LabelNames> = { readonly [Index in keyof Labels]: string | undefined };

/** A sample has the label values in the order of the family's `labels`, then the value. Empty labels are left out. */
export type Sample<Labels extends LabelNames = LabelNames> = readonly [LabelValues<Labels>, number];

export interface Family<Subject, Labels extends LabelNames = LabelNames> {
  /** The name excludes the prefix. A name that ends in `_total` makes the family a counter. */
  readonly name: string;
  readonly help: string;
  /** These labels are added to those of the subject. */
  readonly labels?: Labels;
  /** Returns `undefined` if the value is not known. The samples of one subject must differ in their labels. */
  samples(subject: Subject): number | undefined | readonly NoInfer<Sample<Labels>>[];
}

/** A subject is what a series is about, such as a cluster, a job or a vertex. */
export interface SubjectKind<Subject, Labels extends LabelNames = LabelNames> {
  readonly labels: Labels;
  all(verdict: Verdict): Iterable<Subject>;
  /** Returns the label values in the order of `labels`. They must differ for every subject. */
  identify(subject: Subject): LabelValues<Labels>;
}

/** A group is one section of the metrics reference. */
export interface Group<Subject = unknown> {
  readonly title: string;
  readonly subject: SubjectKind<Subject>;
  readonly families: readonly Family<Subject>[];
}

/** `Labels` has an entry for each family, which is inferred from its `labels`. It is `unknown` if there are none. */
export function defineGroup<Subject, const Labels extends readonly unknown[]>(group: {
  readonly title: string;
  readonly subject: SubjectKind<Subject>;
  readonly families: {
    readonly [Index in keyof Labels]: Family<Subject, Labels[Index] extends LabelNames ? Labels[Index] : []>;
  };
}): Group {
  return group;
}

export function typeOf({ name }: Pick<Family<never>, 'name'>): 'counter' | 'gauge' {
  return name.endsWith('_total') ? 'counter' : 'gauge';
}

export function bit(value: boolean | undefined): number | undefined {
  return value === undefined ? undefined : Number(value);
}
