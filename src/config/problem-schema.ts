import type { z } from 'zod';
import { SEVERITIES } from '../model/finding.ts';
import { PROBLEMS, type ProblemId, type ProblemSettings } from '../problems/catalogue.ts';
import type { Parameter, Problem } from '../problems/problem.ts';
import { count, duration, flag, number, oneOf, ratio, section, size } from './fields.ts';

export type { ProblemSettings };
export type ProblemOverrides = { readonly [Id in ProblemId]?: Partial<ProblemSettings[Id]> };

const FIELDS: Readonly<Record<Parameter['kind'], z.ZodType<number>>> = { duration, size, count, number, ratio };

function perProblem<T>(value: (problem: Problem<Problem['scope'], ProblemId>) => T): Record<string, T> {
  return Object.fromEntries(PROBLEMS.map((problem) => [problem.id, value(problem)]));
}

function perParameter<T>({ parameters }: Problem, value: (parameter: Parameter) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(parameters).map(([name, parameter]) => [name, value(parameter)]));
}

export const problemOverrides = section(
  perProblem((problem) =>
    section({
      enabled: flag.optional(),
      severity: oneOf(...SEVERITIES).optional(),
      ...perParameter(problem, ({ kind }) => FIELDS[kind].optional()),
    }).optional(),
  ),
) as z.ZodType<ProblemOverrides>;

/** The catalogue's defaults, with each layer of overrides over the one before. */
export function resolveProblems(layers: readonly ProblemOverrides[]): ProblemSettings {
  return perProblem((problem) =>
    Object.assign(
      { enabled: true, ...perParameter(problem, (parameter) => FIELDS[parameter.kind].parse(parameter.default)) },
      ...layers.map((layer) => layer[problem.id]),
    ),
  ) as ProblemSettings;
}
