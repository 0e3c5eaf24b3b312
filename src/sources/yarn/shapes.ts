import { z } from 'zod';

/** Depending on Hadoop's version, an empty list is null, `{}` or missing, and a list of one may be a bare object. */
export function asList(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return typeof value === 'object' && value !== null && Object.keys(value).length > 0 ? [value] : [];
}

export function field(value: unknown, name: string): unknown {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[name] : undefined;
}

/** Some JSON writers turn a name that consists of digits into a number. */
export const name = z
  .union([z.string(), z.number().transform(String)])
  .optional()
  .catch(undefined);

export const MEBIBYTE = 1024 ** 2;
