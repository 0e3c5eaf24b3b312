import { job, otherApplication, pipeline, vertex } from '../../simulator/builders.ts';
import { DAY, HOUR, MINUTE } from '../../simulator/time.ts';
import { type DemoCase, oneJob, type Team } from './demo-case.ts';
import { CHAINED, JOIN, legacyGraph, OLD_SQL, SQL, WINDOWED } from './graphs.ts';

const ROUTINE: Readonly<Record<Team, readonly string[]>> = {
  payments: ['card-authorizations', 'refunds', 'chargebacks', 'fx-rates', 'wallet-balances', 'receipts', 'tax-lines'],
  search: ['query-log', 'autocomplete', 'catalog-feed', 'synonym-mining', 'zero-result-queries', 'price-index'],
  ads: ['impressions', 'budget-pacing', 'conversion-pixels', 'frequency-caps', 'bid-landscape', 'creative-review'],
  logistics: ['parcel-scans', 'courier-shifts', 'dock-schedule', 'returns-intake', 'cold-chain', 'depot-capacity'],
  analytics: ['page-views', 'app-installs', 'experiment-exposure', 'funnel-steps', 'consent-log', 'crash-reports'],
};
const GRAPHS = [JOIN, WINDOWED, CHAINED, SQL];
const VERSIONS = ['1.20.1', '1.17.2', '2.2.0', '1.20.1', '1.18.1'];

/** These clusters are healthy, although some look alarming. None of them may page anybody. */
export function healthyCases(now: number): DemoCase[] {
  const routine = Object.entries(ROUTINE)
    .flatMap(([owner, names]) => names.map((name) => ({ owner: owner as Team, name })))
    .map(({ owner, name }, index) => {
      const on = {
        version: VERSIONS[index % VERSIONS.length],
        ...(index % 7 === 6 && { firewall: 'refuses' as const }),
      };
      return oneJob(now, owner, { name, vertices: GRAPHS[index % GRAPHS.length], on });
    });
  const batch = (name: string, startedAt: number, endsAt: number) =>
    job({
      name,
      type: 'BATCH',
      startedAt,
      vertices: pipeline({ name: 'Source: Parquet', finishedAt: startedAt + 5 * MINUTE }, 'Sort', 'Hive: Writer'),
      watermarks: false,
      end: { state: 'FINISHED', at: endsAt },
    });
  const withBoundedSource = [
    vertex({ name: 'Source: Postcodes', finishedAt: now - 2 * HOUR }),
    vertex({ name: 'Source: Addresses', pendingRecords: 20 }),
    vertex({ name: 'Geocode -> Places: Writer', inputs: ['Source: Postcodes', 'Source: Addresses'] }),
  ];
  const sessionJobs = [
    job({ name: 'insert-into_lake.sales.revenue_by_shop', startedAt: now - 2 * DAY, vertices: SQL }),
    job({ name: '实时大屏 GMV', startedAt: now - 9 * HOUR, vertices: SQL }),
    job({ name: 'top-sellers', startedAt: now - DAY, end: { state: 'CANCELED', at: now - 21 * MINUTE } }),
    job({
      name: 'top-sellers',
      startedAt: now - 20 * MINUTE,
      restoredFrom: 'hdfs:///flink/savepoints/savepoint-7c01aa',
    }),
    batch('daily-revenue', now - 50 * MINUTE, now - 30 * MINUTE),
    batch('history-backfill', now - 2 * MINUTE, now + 6 * HOUR),
  ];
  const ended = (name: string, state: 'FINISHED' | 'KILLED', finalStatus: 'SUCCEEDED' | 'KILLED'): DemoCase => ({
    cluster: {
      name,
      owner: 'analytics',
      startedAt: now - 3 * HOUR,
      jobs: [],
      end: { at: now - 25 * MINUTE, state, finalStatus },
    },
    shows: [],
  });
  return [
    ...routine,
    oneJob(now, 'logistics', {
      name: 'shelf-sensors',
      vertices: legacyGraph(),
      on: { version: '1.9.3', reportedVersion: '<unknown>' },
    }),
    oneJob(now, 'ads', {
      name: 'audience-sync',
      vertices: legacyGraph(),
      watermarks: false,
      on: { version: '1.12.7' },
    }),
    oneJob(now, 'logistics', { name: 'stock-levels', vertices: OLD_SQL, on: { version: '1.14.6' } }),
    oneJob(now, 'logistics', { name: 'geocoder', startedAt: now - 3 * HOUR, vertices: withBoundedSource }),
    oneJob(now, 'search', { name: 'spell-checker', fault: { kind: 'restart', since: now - 8 * MINUTE } }),
    oneJob(now, 'ads', {
      name: 'autoscaled-auctions',
      fault: { kind: 'rescale', since: now - HOUR - MINUTE, everyMs: 4 * MINUTE },
      on: { version: '2.2.0' },
    }),
    {
      cluster: { name: 'analytics-session', owner: 'analytics', startedAt: now - 12 * DAY, jobs: sessionJobs },
      shows: [],
    },
    ended('nightly-export', 'FINISHED', 'SUCCEEDED'),
    ended('retired-dashboard', 'KILLED', 'KILLED'),
    { cluster: otherApplication({ name: 'train-ranker', user: 'ml', startedAt: now - HOUR }), shows: [] },
    { cluster: otherApplication({ name: 'distcp', applicationType: 'MAPREDUCE', startedAt: now - HOUR }), shows: [] },
  ];
}
