import type { z } from 'zod';
import { SEVERITIES, type Severity } from '../model/finding.ts';
import type { ConfigurableProblem, Parameter, ProblemSetting, ProblemSettings } from '../model/policy.ts';
import { count, duration, flag, number, oneOf, ratio, section, size } from './fields.ts';

/** `enabled`, `severity` and the problem's own parameters, as far as one place in the config gives them. */
type Override = Readonly<Record<string, boolean | Severity | number | undefined>>;
export type ProblemOverrides = Readonly<Record<string, Override | undefined>>;

const FIELDS: Readonly<Record<Parameter['kind'], z.ZodType<number>>> = { duration, size, count, number, ratio };

function perParameter<T>(
  { parameters }: ConfigurableProblem,
  value: (parameter: Parameter, name: string) => T,
): Record<string, T> {
  return Object.fromEntries(Object.entries(parameters).map(([name, parameter]) => [name, value(parameter, name)]));
}

export function problemOverrides(problems: readonly ConfigurableProblem[]): z.ZodType<ProblemOverrides> {
  const keysOf = (problem: ConfigurableProblem): z.ZodType =>
    section({
      enabled: flag.optional(),
      severity: oneOf(...SEVERITIES).optional(),
      ...perParameter(problem, ({ kind }) => FIELDS[kind].optional()),
    }).optional();
  return section(
    Object.fromEntries(problems.map((problem) => [problem.id, keysOf(problem)])),
  ) as z.ZodType<ProblemOverrides>;
}

/** The problems' defaults, with each layer of overrides over the one before. */
export function resolveProblems(
  problems: readonly ConfigurableProblem[],
  layers: readonly ProblemOverrides[],
): ProblemSettings {
  const resolve = (problem: ConfigurableProblem): ProblemSetting => {
    const given: Override = Object.assign({}, ...layers.map((layer) => layer[problem.id]));
    return {
      enabled: given.enabled !== false,
      severity: SEVERITIES.find((severity) => severity === given.severity),
      parameters: perParameter(problem, (parameter, name) =>
        Number(given[name] ?? FIELDS[parameter.kind].parse(parameter.default)),
      ),
    };
  };
  return Object.fromEntries(problems.map((problem) => [problem.id, resolve(problem)]));
}
