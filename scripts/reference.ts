import type { Command, Option } from 'commander';
import { z } from 'zod';
import { createProgram } from '../src/commands/command-line.ts';
import { configSchema } from '../src/config/schema.ts';
import { CLASS_RULES } from '../src/knowledge/failures/classes.ts';
import { EXIT_CODES } from '../src/knowledge/failures/exit-codes.ts';
import { GROUPS } from '../src/metrics/catalogue.ts';
import { PREFIX, typeOf } from '../src/metrics/family.ts';
import { OwnMetrics } from '../src/metrics/own-metrics.ts';
import { FAILURE_CLASSES } from '../src/model/failure.ts';
import { PROBLEMS } from '../src/problems/catalogue.ts';
import type { ProblemInfo } from '../src/problems/problem.ts';
import { failuresReference } from './failures-reference.ts';
import { code, GENERATED, table } from './markdown.ts';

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

- **A value that could not be read is absent**, never 0. If only one request of a job fails, its last good values [stay for a short time](status.md#when-requests-fail). A label that does not apply is left out.
- When a cluster stops answering, its measurements disappear. \`cluster_up\`, the \`_info\` series, \`job_status\` and its findings remain. \`job_healthy\` remains only as 0, with a critical finding.
- A job that has ended keeps only \`job_info\`, \`job_state\`, \`job_status\`, its restore point and its [availability counters](report.md#in-prometheus), and \`job_healthy\` while it has a critical finding.
- A healthy job has at most 66 series plus 6 per vertex, regardless of its parallelism and its number of restarts or checkpoints.
- Long names are [truncated](operating.md#fixed-limits). To [join with metrics from Flink's own reporter](flink-reporter.md), use \`job_id\`, because that reporter rewrites job names.
- Each \`custom_metrics\` entry adds \`custom_<name>\` with the job's labels. \`metrics.vertices: false\` turns off the Vertex metrics.

If a metric is missing, see [Troubleshooting](troubleshooting.md#a-job-or-a-metric-is-missing).

${sections.join('\n\n')}

## Exporter

${table(headings, own)}

The exporter also exports Node's standard \`process_\` and \`nodejs_\` metrics.
`;
}

function problemSection({ id, severity, condition, parameters, causes, explains }: ProblemInfo): string {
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

A *problem* is a condition that the exporter can detect. A *finding* is a problem at one place, such as a job or a cluster.
Metrics, alerts, the API, the pages and \`check\` all show the same findings.

- A finding starts when the condition has lasted for the problem's wait, \`after\`. [Status and waits](status.md#waits) explains how that time is counted, and what happens when data is missing.
- Every problem also takes \`enabled\` and \`severity\`, for the whole fleet or [for some jobs](configuration.md#jobs).
- "Explains" lists the problems that can follow from this one. Their findings are shown under this one, and their alerts are inhibited.

## The problems

${PROBLEMS.map(problemSection).join('\n\n')}

## Failure classes

The class of a failure is the \`cause\` of its finding. Most failures also have a [reason](failures.md), whose advice replaces the one here.

${table(
  ['Class', 'Advice'],
  FAILURE_CLASSES.map((name) => [code([name]), CLASS_RULES[name].advice]),
)}

## Exit codes

These are the exit codes of a JobManager's or TaskManager's container.

${table(
  ['Code', 'Meaning'],
  [...EXIT_CODES].map(([exitCode, meaning]) => [String(exitCode), meaning]),
)}
`;
}

function commandsReference(): string {
  const program = createProgram();
  const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
  const usage = (command: Command): string =>
    [
      command.name(),
      ...command.registeredArguments.map((each) => (each.required ? each.name() : `[${each.name()}]`)),
    ].join(' ');
  const commands = program.commands.map((command) => [
    code([usage(command)]),
    [
      command.description(),
      ...command.registeredArguments.map((each) => `${code([each.name()])} is ${each.description}`),
    ]
      .map(sentence)
      .join('. '),
  ]);
  const flagRow = ({ flags, description, argChoices, defaultValue }: Option, only?: Command): string[] => [
    code([flags]),
    (only ? `Only for ${code([only.name()])}: ${description}` : sentence(description)) +
      (argChoices ? `. One of ${code(argChoices)}` : ''),
    defaultValue === undefined ? '' : code([String(defaultValue)]),
  ];
  const flags = [
    ...program.options.map((option) => flagRow(option)),
    ...program.commands.flatMap((command) => command.options.map((option) => flagRow(option, command))),
  ];
  return `${GENERATED}
# Commands and flags

\`\`\`sh
${program.name()} [COMMAND] [FLAGS]
\`\`\`

In a clone, write \`npm start --silent --\` in place of \`${program.name()}\`. \`--help\` prints the commands and flags.

## Commands

${table(['Command', 'What it does'], commands)}

[Restoring a job](restore.md) describes \`restore-path\`, [incidents](incidents.md) describes \`incidents\` and \`retire\`, [routing](routing.md) describes \`alertmanager-config\`, and [the report](report.md) describes \`report\`.

## Flags

${table(['Flag', 'Meaning', 'Default'], flags)}

Everything else is set in [the config file](configuration.md).

## Exit codes

| Command | Exit code |
| --- | --- |
| \`serve\` | 0 after SIGTERM, and 1 if it cannot start |
| \`check\` | 0 with no warning or critical finding, 1 with a warning, and 2 with a critical finding. 3 if it could not check, for example because a flag or the config is invalid or no source returned a listing |
| \`report\`, \`incidents\`, \`retire\`, \`alertmanager-config\` | 0, or 1 after an error |
| \`restore-path\` | 0, or 1 with nothing on stdout |

## check

\`\`\`sh
${program.name()} check --demo
${program.name()} check --demo --output json
\`\`\`

\`check\` prints each root cause with its advice (\`→\`), and below it the findings that follow from it (\`└\`). It writes no files.

A second table lists the [pending](status.md#status) problems, with how long each has waited and the severity that it would get. They do not change the exit code. With \`--output json\`, the output is \`{"findings": [...], "pending": [...]}\`, with [the API's fields](api.md#fields).

It reads the fleet only once, so it differs from the server in these ways:

- It counts a job as \`unknown\` as soon as one part of it cannot be read.
- It takes durations from Flink's and YARN's timestamps.
- It does not wait before it reports an unreachable source or cluster, or a missing expected job.
- It reports a watermark as stalled if one source subtask is behind the others by the problem's wait or more.
- It cannot detect \`job_vanished\`, \`throughput_low\`, \`input_lagging\` or \`memory_pressure\`, which need several polls. For those, ask a running server for \`/api/v1/findings\`.
`;
}

type Json = Record<string, unknown>;

/** As lenient as the loader: a section may be empty, and one value may stand where a list may. */
function lenient(schema: Json): Json {
  const { properties, items, default: _, ...rest } = schema;
  const { additionalProperties: values } = schema;
  if (typeof values === 'object')
    return { ...rest, type: ['object', 'null'], additionalProperties: lenient(values as Json) };
  if (items) return { anyOf: [{ ...rest, items: lenient(items as Json) }, lenient(items as Json), { type: 'null' }] };
  if (!properties) return rest;
  const keys = Object.entries(properties as Record<string, Json>).map(([key, value]) => [key, lenient(value)]);
  return { ...rest, type: ['object', 'null'], properties: Object.fromEntries(keys) };
}

function jsonSchema(): string {
  const schema = z.toJSONSchema(configSchema('.', PROBLEMS), {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
  });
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
    'docs/commands.md': commandsReference(),
    'docs/failures.md': failuresReference(),
    'docs/metrics.md': metricsReference(),
    'docs/problems.md': problemsReference(),
    'docs/config.schema.json': jsonSchema(),
  };
}
