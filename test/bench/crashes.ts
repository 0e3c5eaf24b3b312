import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { sum } from '../../src/model/sums.ts';
import { restorePointsOf } from '../../src/restore/stored-points.ts';
import { applicationId, cluster, job } from '../../src/simulator/builders.ts';
import { type Simulator, startSimulator } from '../../src/simulator/simulator.ts';
import type { JobFault } from '../../src/simulator/specs.ts';
import { readStore, verify } from '../../src/store/files.ts';
import { loadFleet } from '../../src/store/fleet-rows.ts';
import { storedRuns } from '../../src/store/run-rows.ts';
import { waitUntil } from '../lab/wait.ts';
import { type Exporter, MAIN, scratchDirectory, startExporter } from '../support/exporter.ts';
import { select } from '../support/exposition.ts';

const JOBS = 6;
const RECORDS_PER_SECOND = 1000;
/** Flink refreshes its metrics every ten seconds, so the simulator's clock leaps that far several times a second. */
const LEAP_MS = 11_000;
const LEAP_EVERY_MS = 250;
const MAX_LIFE_MS = 600;

export interface CrashFigures {
  readonly rounds: number;
  /** Kills before the server was ready, and kills after which the store held more records than before. */
  readonly killedWhileStarting: number;
  readonly roundsWithGrowth: number;
  /** Rounds after which the store was not whole, or its totals disagreed with its daily figures. */
  readonly damaged: number;
  /** Rounds after which the store held fewer records than /metrics had shown. */
  readonly totalsFallen: number;
  readonly restorePointsShown: number;
  readonly restorePointsLost: number;
  /** By the simulator, and by the exporter after the last round. */
  readonly recordsRead: number;
  readonly recordsCounted: number;
}

interface Shown {
  readonly records: number;
  readonly points: readonly { readonly job_id: string; readonly path: string }[];
}

/** Kills the built exporter with SIGKILL at seeded moments, while its jobs read a known number of records. */
export async function crashRounds({ rounds = 200, seed = 1 } = {}): Promise<CrashFigures> {
  let leaps = 0;
  const now = (): number => Date.now() + leaps * LEAP_MS;
  const startedAt = now() - 600_000;
  const sim = await startSimulator({ now, clusters: fleet(startedAt, [{ kind: 'no_input', since: startedAt }]) });
  const directory = scratchDirectory();
  const config = {
    yarn: { name: 'prod', urls: sim.yarnUrl },
    poll: { interval: '100ms', detail_interval: '100ms' },
    limits: { cluster_requests_per_second: 10_000 },
    problems: { metrics_stalled: { after: '1d' } },
  };
  const figures = { killedWhileStarting: 0, roundsWithGrowth: 0, damaged: 0, totalsFallen: 0 };
  const points = { restorePointsShown: 0, restorePointsLost: 0 };
  let exporter: Exporter | undefined;
  let leaping: NodeJS.Timeout | undefined;
  try {
    // The jobs idle until every baseline is taken, so that all they ever read must be counted.
    let startupMs = -performance.now();
    exporter = await startExporter({ directory, config });
    startupMs += performance.now();
    await waitForCounts(exporter, 0);
    const idle: JobFault = { kind: 'no_input', since: startedAt, until: now() };
    await replaceFleet(sim, startedAt, [idle]);
    leaping = setInterval(() => leaps++, LEAP_EVERY_MS);

    let stored = 0;
    const moments = fc.sample(fc.tuple(fc.noBias(fc.nat(4)), fc.noBias(fc.nat(1000))), { seed, numRuns: rounds });
    for (const [phase, perMille] of moments) {
      let shown: Shown = { records: 0, points: [] };
      if (phase === 0 && !exporter) {
        // The first half of a start is Node loading modules.
        await killWhileStarting(directory, startupMs * (0.5 + perMille / 2000));
        figures.killedWhileStarting++;
      } else {
        exporter ??= await startExporter({ directory, config });
        const lifeMs = (MAX_LIFE_MS * perMille) / 1000;
        await sleep(lifeMs * 0.9);
        shown = await readApi(exporter);
        await sleep(lifeMs * 0.1);
        await exporter.stop('SIGKILL');
        exporter = undefined;
      }
      const found = inspect(join(directory, 'data'));
      figures.damaged += Number(!found.whole);
      figures.totalsFallen += Number(found.records < shown.records);
      figures.roundsWithGrowth += Number(found.records > stored);
      stored = found.records;
      points.restorePointsShown += shown.points.length;
      points.restorePointsLost += shown.points.filter(
        ({ job_id, path }) => (found.checkpoints.get(job_id) ?? -1) < checkpointNumber(path),
      ).length;
    }

    clearInterval(leaping);
    const flowMs = Math.ceil((now() - (idle.until ?? 0)) / 1000) * 1000;
    await replaceFleet(sim, startedAt, [idle, { kind: 'no_input', since: (idle.until ?? 0) + flowMs }]);
    leaps += 2;
    const recordsRead = (JOBS * RECORDS_PER_SECOND * flowMs) / 1000;
    exporter ??= await startExporter({ directory, config });
    const recordsCounted = await waitForCounts(exporter, recordsRead);
    return { rounds, ...figures, ...points, recordsRead, recordsCounted };
  } finally {
    clearInterval(leaping);
    await exporter?.stop('SIGKILL');
    await sim.close();
  }
}

function fleet(startedAt: number, faults: readonly JobFault[]) {
  return Array.from({ length: JOBS }, (_, index) => {
    const name = `job-${index}`;
    const checkpoints = { intervalMs: 10_000, minPauseMs: 0 };
    const jobs = [job({ name, startedAt, faults, checkpoints, recordsPerSecond: RECORDS_PER_SECOND })];
    return cluster({ id: applicationId(index + 1), name, owner: `team-${index % 2}`, startedAt, jobs });
  });
}

async function replaceFleet(sim: Simulator, startedAt: number, faults: readonly JobFault[]): Promise<void> {
  for (const spec of fleet(startedAt, faults)) await sim.replace(spec);
}

/** Waits until the jobs' own counts have reached `records`, and returns the fleet's total of that moment. */
async function waitForCounts(exporter: Exporter, records: number): Promise<number> {
  const probe = async () => {
    const series = await exporter.series();
    const values = (family: string): number[] => select(series, family).map(({ value }) => value);
    const counts = values('job_records_in_total');
    return counts.length === JOBS && sum(counts) >= records && { total: sum(values('records_total')) };
  };
  return (await waitUntil(`${records} records`, probe, { intervalMs: 50, explain: exporter.log })).total;
}

async function readApi(exporter: Exporter): Promise<Shown> {
  const reply = await fetch(`${exporter.url}/api/v1/restore-points`);
  const { restore_points: points } = (await reply.json()) as { restore_points: Shown['points'] };
  return { points, records: sum(select(await exporter.series(), 'records_total').map(({ value }) => value)) };
}

async function killWhileStarting(directory: string, afterMs: number): Promise<void> {
  const args = [MAIN, '--config.file', 'config.yml', '--web.listen-address', '127.0.0.1:0'];
  const child = spawn(process.execPath, args, { cwd: directory, stdio: 'ignore' });
  const exited = once(child, 'exit');
  await sleep(afterMs);
  child.kill('SIGKILL');
  await exited;
}

function checkpointNumber(path = ''): number {
  return Number(/chk-(\d+)$/.exec(path)?.[1] ?? Infinity);
}

function inspect(path: string): { whole: boolean; records: number; checkpoints: Map<string, number> } {
  // A copy, so that the next server finds the files just as the killed one left them.
  const copy = scratchDirectory();
  cpSync(path, copy, { recursive: true });
  try {
    return readStore(copy, (connection) => {
      verify(connection);
      const { unreadable, clusters, recordTotals } = loadFleet(connection);
      const records = sum(recordTotals.map((total) => total.records));
      const inTable = (table: string): unknown => connection.rows(`SELECT total(records) AS n FROM ${table}`)[0]?.n;
      const inTallies = sum(clusters.flatMap((each) => each.cluster.jobs.map((job) => job.records.in ?? 0)));
      const agreed = [inTallies, inTable('day_owners'), inTable('day_jobs')].every((each) => each === records);
      const setAside = readdirSync(path).some((name) => name.includes('damaged'));
      const points = restorePointsOf(storedRuns(connection, {}), {});
      const checkpoints = new Map(points.map(({ jobId, path }) => [jobId, checkpointNumber(path)]));
      return { whole: agreed && unreadable === 0 && !setAside, records, checkpoints };
    });
  } catch {
    return { whole: false, records: 0, checkpoints: new Map() };
  } finally {
    rmSync(copy, { recursive: true });
  }
}
