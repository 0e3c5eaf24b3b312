import { z } from 'zod';
import { RequestError } from '../model/request-error.ts';

// Upstream replies differ by version and vendor. A field that is missing or odd is unknown; the rest is still used.

export function maybe<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  return schema.optional().catch(undefined);
}

export const text = maybe(z.string());
export const truth = maybe(z.boolean());

/** Reads a number, which may come as a string. `"NaN"` and the infinities are unknown. */
export function toNumber(value: unknown): number | undefined {
  const parsed = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  return typeof parsed === 'number' && Number.isFinite(parsed) ? parsed : undefined;
}

/** Reads a count, size or time. Flink and YARN write -1 or a 64-bit extreme for "none". */
export function toAmount(value: unknown): number | undefined {
  const parsed = toNumber(value);
  return parsed !== undefined && parsed >= 0 && parsed < 9e18 ? parsed : undefined;
}

export function toSeconds(milliseconds: unknown): number | undefined {
  const amount = toAmount(milliseconds);
  return amount === undefined ? undefined : amount / 1000;
}

/** Flink and YARN write 0 for "never". */
export function toTimestamp(milliseconds: unknown): number | undefined {
  return toSeconds(milliseconds) || undefined;
}

/** This accepts any value, which one of the functions above converts later. */
export const raw = z.unknown().optional();

export interface Rows<T> {
  readonly rows: T[];
  readonly rejected: number;
}

const compiledSchemas = new WeakMap<z.ZodType, z.ZodType>();

/** zod's interpreter allocates more than parsing the JSON does, so each schema is compiled at its first use. */
function compiled<T>(schema: z.ZodType<T>): z.ZodType<T> {
  if (!compiledSchemas.has(schema)) compiledSchemas.set(schema, z.compile(schema));
  return compiledSchemas.get(schema) as z.ZodType<T>;
}

const MAX_REJECTED = 1000;

function readable<T>(row: z.ZodType<T>, list: readonly unknown[]): T[] {
  const schema = compiled(row);
  const rows: T[] = [];
  for (let index = 0; index < list.length && index - rows.length <= MAX_REJECTED; index++) {
    const result = schema.safeParse(list[index]);
    if (result.success) rows.push(result.data);
  }
  return rows;
}

/**
 * Reads a list, and drops the rows that cannot be read. The length is checked first because rejecting a row is slow: a
 * short reply of empty objects would otherwise take seconds.
 */
export function rowsOf<T>(row: z.ZodType<T>, maxRows: number): z.ZodType<Rows<T>> {
  return z
    .custom<unknown[]>(Array.isArray, 'is not a list')
    .refine((list) => list.length <= maxRows, { error: `has over ${maxRows} entries`, abort: true })
    .transform((list) => {
      const rows = readable(row, list);
      return { rows, rejected: list.length - rows.length };
    })
    .refine(({ rows, rejected }) => rows.length > 0 || rejected === 0, 'has no entry that can be read');
}

/** Returns the readable rows of a list whose bad rows do not matter. A missing or overlong list gives none. */
export function rowsIn<T>(list: unknown, row: z.ZodType<T>, maxRows: number): T[] {
  return Array.isArray(list) && list.length <= maxRows ? readable(row, list) : [];
}

/** Makes a schema that applies `rowsIn` to a field. */
export function listOf<T>(row: z.ZodType<T>, maxRows: number): z.ZodType<T[]> {
  return raw.transform((list) => rowsIn(list, row, maxRows));
}

export function parseReply<T>(schema: z.ZodType<T>, body: unknown, what: string): T {
  const result = compiled(schema).safeParse(body);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const reason = issue?.path.length ? ` (${issue.path.join('.')}: ${issue.message})` : '';
  throw new RequestError({ cause: 'not_flink', message: `the answer is not ${what}${reason}` });
}
