// Builds the Go templates with which an annotation looks its figures up. No label holds them, since a label that
// changes would start a new alert.
import { PREFIX } from '../../../src/metrics/family.ts';

/** Stands for the matchers of the alert's own job, cluster or source, which `selecting` puts in `$own`. */
const OWN = '%[1]s';

/** A selector for the series of whatever the alert is about. */
export function own(metric: string, matchers?: string): string {
  return `${PREFIX}${metric}{${OWN}${matchers ? `,${matchers}` : ''}}`;
}

/** Opens a template that uses `own`. `%+q` quotes any text as PromQL reads it; plain `%q` fails on U+FFFD. */
export function selecting(labels: readonly string[]): string {
  const matchers = labels.map((label) => `${label}=%+q`).join(',');
  return `{{ $own := printf "${matchers}" ${labels.map((label) => `$labels.${label}`).join(' ')} }}`;
}

/** A pipeline that gives the result of a query. */
export function lookUp(expression: string): string {
  return `printf \`${expression}\` $own | query`;
}

/** Puts user-supplied text on one line. */
export function oneLine(value: string): string {
  return `{{ reReplaceAll \`[\\s\\pC]+\` " " ${value} }}`;
}

export interface Figure {
  readonly expression: string;
  /** A template that prints the number in a variable. */
  print(value: string): string;
}

const figure =
  (print: Figure['print']) =>
  (expression: string): Figure => ({ expression, print });

export const count = figure((value) => `{{ printf "%.0f" ${value} }}`);
export const percent = (ratio: string): Figure => figure((value) => `{{ printf "%.0f%%" ${value} }}`)(`100 * ${ratio}`);

/** `1h 5m`, where humanizeDuration gives `1h 5m 0s`. */
export const duration = figure((value) => `{{ humanizeDuration ${value} | reReplaceAll " 0[hms]" "" }}`);

/** `24.4 GiB`, where humanize1024 gives `24.41Gi`. A query is a template's only way from text back to a number. */
export const bytes = figure((value) => {
  const amount = `reReplaceAll ".i$" "" . | query | first | value | printf "%.1f" | reReplaceAll "[.]0$" ""`;
  return `{{ with humanize1024 ${value} }}{{ ${amount} }} {{ reReplaceAll "^[0-9.]+" "" . | title }}B{{ end }}`;
});

/** Takes what to say instead when one of its figures has no series. */
export type Phrase = (otherwise?: string) => string;

/** Words with figures in them. `max` makes one figure of those of several replicas. */
export function say(words: TemplateStringsArray, ...figures: readonly Figure[]): Phrase {
  const variable = (index: number): string => `$${String.fromCharCode('a'.charCodeAt(0) + index)}`;
  const lookUps = figures.map(({ expression }, index) => `{{ ${variable(index)} := ${lookUp(`max(${expression})`)} }}`);
  const found = figures.map((_, index) => variable(index)).join(' ');
  const text = String.raw(words, ...figures.map(({ print }, index) => print(`(first ${variable(index)} | value)`)));
  return (otherwise) =>
    `${lookUps.join('')}{{ if ${figures.length > 1 ? 'and ' : ''}${found} }}${text}${otherwise ? `{{ else }}${otherwise}` : ''}{{ end }}`;
}
