import { z } from 'zod';
import { configSchema } from '../src/config/schema.ts';
import { CLASS_RULES } from '../src/knowledge/failures/classes.ts';
import { EXIT_CODES } from '../src/knowledge/failures/exit-codes.ts';
import { GROUPS } from '../src/metrics/catalogue.ts';
import { PREFIX, typeOf } from '../src/metrics/family.ts';
import { OwnMetrics } from '../src/metrics/own-metrics.ts';
import { FAILURE_CLASSES } from '../src/model/failure.ts';
import { PROBLEMS } from '../src/problems/catalogue.ts';
import type { Problem } from '../src/problems/problem.ts';

const GENERATED = '<!-- Written by `npm run generate` from the code. -->';

const code = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(', ');

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  return [headings, headings.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

function metricsReference(): string {
  const headings = ['Name', 'Type', 'More labels', 'Meaning'];
  const sections = GROUPS.map(({ title, subject, families }) => {
    const rows = families.map((family) => [
      code([family.name]),
      typeOf(family),
      code(family.labels ?? []),
      family.help,
    ]);
    return `## ${title}\n\n${subject.labels.length > 0 ? `Labels: ${code(subject.labels)}.\n\n` : ''}${table(headings, rows)}`;
  });
  const own = new OwnMetrics('').families.map(({ name, type, labels, help }) => [
    code([name]),
    type,
    code(labels),
    help,
  ]);
  return `${GENERATED}
# Metrics

Every name starts with \`${PREFIX}\`. Units are seconds, bytes, and ratios from 0 to 1.

- **A value that could not be read is absent**, never 0. A label that does not apply is left out.
- When a cluster stops answering, its measurements go. \`cluster_up\`, the \`_info\` series, \`job_healthy\` and its findings stay.
- A job that has ended keeps only \`job_info\`, \`job_state\`, \`job_healthy\` and its restore point.
- A healthy job has at most 60 series plus 6 per vertex, whatever its parallelism, restarts or checkpoints.
- \`job_name\` is cut at 256 characters and \`vertex_name\` at 80. Join to Flink's own reporter on \`job_id\`, since that one rewrites names.
- Each \`custom_metrics\` entry adds \`custom_<name>\` with the job's labels. \`metrics.vertices: false\` drops the Vertex families.

${sections.join('\n\n')}

## Exporter

${table(headings, own)}

Node's standard \`process_\` and \`nodejs_\` metrics come with them.
`;
}

function problemSection({ id, severity, condition, parameters, causes, explains }: Problem): string {
  const settings = Object.entries(parameters).map(([name, parameter]) => `${name}: ${parameter.default}`);
  const isFailureClass = causes === FAILURE_CLASSES;
  const facts = [
    `Severity: ${severity}`,
    settings.length > 0 && `Parameters: ${code(settings)}`,
    causes.length > 0 && `Causes: ${isFailureClass ? 'a [failure class](#failure-classes)' : code(causes)}`,
    explains.length > 0 && `Explains: ${code(explains)}`,
    `[Runbook](runbooks.md#${id})`,
  ];
  return `### ${id}\n\n${condition}\n\n${facts.flatMap((fact) => (fact ? `- ${fact}` : [])).join('\n')}`;
}

function problemsReference(): string {
  return `${GENERATED}
# Problems

A finding is one problem at one place. Metrics, alerts, the API, the pages and \`check\` all read the same findings.

- A problem holds once its condition has lasted for \`after\`. Durations come from Flink's and YARN's own timestamps where they exist.
- Missing evidence changes nothing: while a cluster or an endpoint does not answer, a finding neither starts nor ends.
- Every problem also takes \`enabled\` and \`severity\`, for the fleet or [for some jobs](configuration.md#jobs).
- A problem that another one explains is listed beneath it, and its alert is inhibited.

## The problems

${PROBLEMS.map(problemSection).join('\n\n')}

## Failure classes

The class is the first in this list that fits any exception of the chain, or YARN's diagnostics.

${table(
  ['Class', 'Advice'],
  FAILURE_CLASSES.map((name) => [code([name]), CLASS_RULES[name].advice]),
)}

## Exit codes

${table(
  ['Code', 'Meaning'],
  [...EXIT_CODES].map(([exitCode, meaning]) => [String(exitCode), meaning]),
)}
`;
}

type Json = Record<string, unknown>;

/** As lenient as the loader: a section may be empty, and one value may stand where a list may. */
function lenient(schema: Json): Json {
  const { properties, items, default: _, ...rest } = schema;
  if (items) return { anyOf: [{ ...rest, items: lenient(items as Json) }, lenient(items as Json), { type: 'null' }] };
  if (!properties) return rest;
  const keys = Object.entries(properties as Record<string, Json>).map(([key, value]) => [key, lenient(value)]);
  return { ...rest, type: ['object', 'null'], properties: Object.fromEntries(keys) };
}

function jsonSchema(): string {
  const schema = z.toJSONSchema(configSchema('.'), { io: 'input', target: 'draft-7', unrepresentable: 'any' });
  const { properties, ...rest } = lenient(schema);
  // The overrides are most of the schema, and stand both at the top and in each `jobs` entry.
  const problems = JSON.stringify((properties as Json).problems);
  const shared = JSON.parse(JSON.stringify(properties).replaceAll(problems, '{"$ref":"#/definitions/problems"}'));
  const document = {
    title: 'flink-fleet-exporter',
    ...rest,
    properties: shared,
    definitions: { problems: JSON.parse(problems) },
  };
  return `${JSON.stringify(document, null, 2)}\n`;
}

export function referenceFiles(): Record<string, string> {
  return {
    'docs/metrics.md': metricsReference(),
    'docs/problems.md': problemsReference(),
    'docs/config.schema.json': jsonSchema(),
  };
}
