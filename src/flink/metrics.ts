import { z } from 'zod';
import { listOf, raw, toNumber } from '../parsing/tolerant.ts';
import type { FlinkApi } from './api.ts';

/** Flink takes a request line of 4096 bytes, and a gateway may put its own prefix in front. */
const QUERY_BYTES = 3200;
const MOST_IDS = 100_000;

export interface Aggregate {
  readonly min: number;
  readonly max: number;
  readonly avg: number;
  readonly sum: number;
}

const ids = listOf(z.object({ id: z.string() }), MOST_IDS);
const values = listOf(z.object({ id: z.string(), value: raw }), MOST_IDS);
const aggregates = listOf(z.object({ id: z.string(), min: raw, max: raw, avg: raw, sum: raw }), MOST_IDS);

/** The ids that can be asked for. */
export async function listMetrics(api: FlinkApi, path: string): Promise<string[]> {
  return ids
    .parse(await api.find(path))
    .map(({ id }) => id)
    .filter((id) => id.length <= 300 && !id.includes(',') && id.isWellFormed());
}

/** Ids that Flink does not know, and values that are no numbers, are left out. */
export async function readValues(api: FlinkApi, path: string, wanted: readonly string[]): Promise<Map<string, number>> {
  const found = new Map<string, number>();
  for (const query of toQueries(wanted, api.viaProxy)) {
    for (const { id, value } of values.parse(await api.find(`${path}?get=${query}`))) {
      const number = toNumber(value);
      if (number !== undefined) found.set(id, number);
    }
  }
  return found;
}

export interface Aggregates {
  readonly values: ReadonlyMap<string, Aggregate>;
  /** One id without a value empties Flink's whole reply, which means that the ids should be listed again. */
  readonly outdated: boolean;
}

export async function readAggregates(api: FlinkApi, path: string, wanted: readonly string[]): Promise<Aggregates> {
  const found = new Map<string, Aggregate>();
  let outdated = false;
  for (const query of toQueries(wanted, api.viaProxy)) {
    const rows = aggregates.parse(await api.find(`${path}?get=${query}`));
    outdated ||= rows.length === 0;
    for (const row of rows) {
      const min = toNumber(row.min);
      const max = toNumber(row.max);
      const avg = toNumber(row.avg);
      const sum = toNumber(row.sum);
      if (min === undefined || max === undefined || avg === undefined || sum === undefined) continue;
      found.set(row.id, { min, max, avg, sum });
    }
  }
  return { values: found, outdated };
}

const encoded = new WeakMap<readonly string[], { readonly viaProxy: boolean; readonly queries: string[] }>();

/** Callers ask for the same list every round, so it is encoded once. */
function toQueries(wanted: readonly string[], viaProxy: boolean): string[] {
  const known = encoded.get(wanted);
  if (known?.viaProxy === viaProxy) return known.queries;
  // Proxies and gateways mangle these characters, and a mangled id must not take the others with it.
  const isOdd = (id: string): boolean => /[;%{}]/.test(id);
  const forProxy = (id: string): string => id.replace(/%(?=[0-9a-f]{2})/gi, '%25').replaceAll(';', '%3B');
  const queries = [
    ...inBatches(wanted.filter((id) => !isOdd(id))),
    ...inBatches(wanted.filter(isOdd).map((id) => (viaProxy ? forProxy(id) : id))),
  ];
  encoded.set(wanted, { viaProxy, queries });
  return queries;
}

function inBatches(wanted: readonly string[]): string[] {
  const batches: string[][] = [];
  let size = Infinity;
  for (const id of wanted.map(encodeURIComponent)) {
    // A proxy may turn each comma into three bytes.
    size += id.length + 3;
    if (size > QUERY_BYTES) {
      batches.push([]);
      size = id.length;
    }
    batches.at(-1)?.push(id);
  }
  return batches.map((batch) => batch.join(','));
}
