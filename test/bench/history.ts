import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createPolicy } from '../../src/config/policy.ts';
import { jobKey } from '../../src/fleet/job-key.ts';
import { History, type StoredHistory } from '../../src/history/history.ts';
import type { Point } from '../../src/history/series.ts';
import { retentionOf } from '../../src/history/series-names.ts';
import { MAX_RETENTION } from '../../src/history/signal.ts';
import { calendarOf } from '../../src/model/calendar.ts';
import type { Cluster } from '../../src/model/cluster.ts';
import { DAY, HOUR, MINUTE, type Timestamp } from '../../src/model/units.ts';
import { PROBLEMS } from '../../src/problems/catalogue.ts';
import { evaluateCluster } from '../../src/problems/engine/evaluate-cluster.ts';
import { parseConfig } from '../../src/runtime/config.ts';
import { addHours, saveRecent } from '../../src/store/history-rows.ts';
import { pastOf } from '../../src/store/past.ts';
import { pruneSome } from '../../src/store/pruning.ts';
import { migrate } from '../../src/store/schema.ts';
import { Connection } from '../../src/store/sqlite.ts';
import { readOneCluster } from '../support/one-cluster.ts';

const JOBS_IN_STORE = 100;
const JOBS_IN_MEMORY = 2000;
const KEYS = Array.from({ length: JOBS_IN_MEMORY }, (_, index) => jobKey(`job-${index}`, []));

/** What the history of a job with one Kafka source costs, once five weeks of it are stored. */
export async function measureHistory(): Promise<object[]> {
  const cluster = await readOneCluster();
  const now = cluster.lastSuccessAt ?? 0;
  const directory = mkdtempSync(join(tmpdir(), 'history-'));
  const file = join(directory, 'store.sqlite');
  const connection = new Connection(file);
  connection.exec('PRAGMA synchronous = OFF');
  migrate(connection);
  const empty = statSync(file).size;
  const series = fillStore(connection, cluster, now);
  const stored = statSync(file).size - empty;

  // Every job in memory reads the weeks of one of those in the store.
  const past = pastOf((work) => work(connection));
  const memory = memoryPerJob(
    { recent: () => new Map(), hours: (_, name) => past.hours(KEYS[0] ?? '', name) },
    cluster,
    now,
  );
  connection.close();
  rmSync(directory, { recursive: true });
  return [{ series, 'memory for a job, KB': memory / 1000, 'store for a job, KB': stored / JOBS_IN_STORE / 1000 }];
}

/** Writes day after day, and prunes as the server does, so that the pages are as full as they are in use. */
function fillStore(connection: Connection, cluster: Cluster, now: Timestamp): number {
  const history = new History();
  for (const job of cluster.jobs) history.record({ ...job, key: '' }, cluster, MINUTE, now);
  const tracks = history.seriesOf('');
  if (!tracks) throw new Error('Nothing was recorded.');
  const keys = KEYS.slice(0, JOBS_IN_STORE);
  const today = Math.floor(now / DAY);
  for (let day = today - MAX_RETENTION.days; day <= today; day++) {
    const hours: Point[] = Array.from({ length: 24 }, (_, hour) => ({
      at: day * DAY + hour * HOUR,
      value: 1000 + hour,
      measured: HOUR,
    }));
    // A row that would be pruned before today is written only in the last days before that, to save time.
    const names = tracks.entries().flatMap(([name]) => (day + retentionOf(name).days >= today - 3 ? name : []));
    while (pruneSome(connection, calendarOf('UTC').dateAt(day * DAY), day * DAY, { events: 1, incidents: 1 }));
    connection.transaction(() => {
      for (const key of keys) for (const name of names) addHours(connection, key, name, hours);
    });
  }
  connection.transaction(() => {
    for (const key of keys) saveRecent(connection, key, tracks);
  });
  return tracks.entries().length;
}

/** The detectors run too, since the summaries that they ask for stay in memory. */
function memoryPerJob(stored: StoredHistory, cluster: Cluster, start: Timestamp): number {
  setFlagsFromString('--expose-gc');
  const collectGarbage: () => void = runInNewContext('gc');
  const used = (): number => {
    collectGarbage();
    collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const policy = createPolicy(parseConfig({}), PROBLEMS);
  const history = new History(stored);
  for (const [index, key] of KEYS.entries()) {
    // A little time passes, or the history would put the summaries off.
    const now = start + index / 20;
    const jobs = cluster.jobs.map((job) => ({ ...job, key }));
    for (const job of jobs) history.record(job, cluster, MINUTE, now);
    const context = {
      policy,
      history,
      now,
      once: false,
      source: undefined,
      earlier: [],
      fleetHasDropped: false,
      runsOfJob: () => [],
    };
    evaluateCluster({ ...cluster, jobs }, context);
  }
  const withHistory = used();
  history.forgetIdle(start + DAY);
  return (withHistory - used()) / JOBS_IN_MEMORY;
}
