import { readFileSync } from 'node:fs';
import { parse } from 'yaml';

/** Names by their kind, such as `flags`. Each name is one line of text. */
export type Names = Readonly<Record<string, readonly string[]>>;

export const NAMES_FILE = new URL('names.yml', import.meta.url);

export function releasedNames(): Names {
  return parse(readFileSync(NAMES_FILE, 'utf8'));
}

export function merge(...parts: readonly Names[]): Names {
  const merged: Record<string, string[]> = {};
  for (const [kind, names] of parts.flatMap(Object.entries))
    merged[kind] = [...new Set([...(merged[kind] ?? []), ...names])].sort();
  return merged;
}

/** The path of every field in a JSON value, such as `jobs[].checkpoints.failed`. */
export function fieldPaths(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => fieldPaths(item, `${path}[]`)))];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => {
    const childPath = path ? `${path}.${key}` : key;
    return [childPath, ...fieldPaths(child, childPath)];
  });
}
