import { type Answer, json } from '../reply.ts';
import type { ClusterSpec } from '../specs.ts';
import { activeFault, MINUTE, SECOND } from '../time.ts';
import { LONG_MAX, LONG_MIN, type Scene, sum } from './scene.ts';

export type MetricValue = number | string;

/** The metrics of one subtask, job or JVM. */
export interface MetricStore {
  ids(): string[];
  get(id: string): MetricValue | undefined;
}

export function storeOf(values: Readonly<Record<string, MetricValue | undefined>>): MetricStore {
  return {
    ids: () => Object.keys(values).filter((id) => values[id] !== undefined),
    get: (id) => (Object.hasOwn(values, id) ? values[id] : undefined),
  };
}

/** Starts a fetch if one is due. Returns when the values that this request gets were measured, if there are any. */
export type MetricFetcher = (cluster: ClusterSpec, now: number) => number | undefined;

const FETCH_INTERVAL = 10 * SECOND;
const RPC_TIMEOUT = 10 * MINUTE;

/** Flink fetches metrics only on demand, and answers the request that starts a fetch from the previous one. */
export function createMetricFetcher(): MetricFetcher {
  let latest: number | undefined;
  return (cluster, now) => {
    // A fetch takes no time, so that it ends on a clock that stands still.
    const served = latest;
    if (latest === undefined || now - latest > FETCH_INTERVAL) latest = now;
    if (served === undefined) return undefined;
    const silent = activeFault(cluster.faults, 'taskmanager_silent', served);
    if (silent && served < silent.since + RPC_TIMEOUT) return silent.since;
    return activeFault(cluster.faults, 'metrics_stalled', served)?.since ?? served;
  };
}

function asText(value: MetricValue): string {
  if (value === LONG_MAX) return '9223372036854775807';
  return value === LONG_MIN ? '-9223372036854775808' : String(value);
}

/** Flink sends these values as strings, and leaves unknown ids out. */
export function plainMetrics(store: MetricStore | undefined, get: string | null): Answer {
  if (!store) return json([]);
  if (!get) return json(store.ids().map((id) => ({ id })));
  return json(
    get.split(',').flatMap((id) => {
      const value = store.get(id);
      return value === undefined ? [] : [{ id, value: asText(value) }];
    }),
  );
}

const AGGREGATES: Readonly<Record<string, (values: number[]) => number>> = {
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
  avg: (values) => sum(values) / values.length,
  sum,
  skew(values) {
    const mean = sum(values) / values.length;
    const deviation = sum(values.map((value) => Math.abs(value - mean))) / values.length;
    return mean === 0 ? 0 : Math.min(100, (deviation / mean) * 100);
  },
};

/** As in Flink, one id that no store has makes the whole reply empty. */
export function aggregatedMetrics(scene: Scene, stores: readonly MetricStore[], query: URLSearchParams): Answer {
  const known = Object.keys(AGGREGATES).filter((name) => name !== 'skew' || scene.release >= 120);
  const wanted = query.get('agg')?.toLowerCase().split(',') ?? known;
  if (!wanted.every((name) => known.includes(name))) {
    return json({ errors: [`Cannot resolve query parameter (agg) from value "${query.get('agg')}".`] }, 400);
  }
  const get = query.get('get');
  if (!get) return json((stores[0]?.ids() ?? []).map((id) => ({ id })));
  const rows: Record<string, MetricValue>[] = [];
  for (const id of get.split(',')) {
    const values = stores.map((store) => store.get(id)).filter((value) => value !== undefined);
    if (values.length === 0) return json([]);
    const numbers = values.filter((value) => typeof value === 'number');
    if (numbers.length === 0) continue;
    const row: Record<string, MetricValue> = { id };
    for (const name of wanted) {
      const value = AGGREGATES[name]?.(numbers) ?? Number.NaN;
      row[name] = Number.isFinite(value) ? value : String(value);
    }
    rows.push(row);
  }
  return json(rows);
}
