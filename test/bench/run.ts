// npm run bench [-- PART...] [SIZE...]. With BENCH_PROFILE=DIR, the product writes CPU profiles there.

import { cpus, totalmem } from 'node:os';
import { startChild } from './calls.ts';
import { crashRounds } from './crashes.ts';
import { measureFailures } from './failures.ts';
import { measureHistory } from './history.ts';
import { measureOutage } from './outage.ts';
import { measureCostWithPeers, measureVaried } from './peers.ts';
import { measurePrometheus } from './prometheus.ts';
import { measureRealLoad } from './real-load.ts';
import { measureSession } from './session.ts';
import { measureStorm } from './storm.ts';
import { measureDrops, measureLeaks } from './trends.ts';

const words = process.argv.slice(2);
const chosen = <T extends string>(all: readonly T[]) =>
  all.some((each) => words.includes(each)) ? all.filter((each) => words.includes(each)) : all;
const given = words.map(Number).filter(Boolean);
const sizes = given.length > 0 ? given : [1000, 10_000];
/** It shows what the process costs with next to no work. */
const SMALL = 100;
const largest = Math.max(...sizes);
const reaches = chosen(['direct', 'proxy'] as const);

/** Shows each row as it comes, since a part takes minutes. */
async function inTurn<Row>(runs: (() => Promise<Row>)[]): Promise<Row[]> {
  const rows: Row[] = [];
  for (const run of runs) {
    rows.push(await run());
    console.error(JSON.stringify(rows.at(-1)));
  }
  return rows;
}

const PARTS: Record<string, () => Promise<object[]>> = {
  async cost() {
    const sizesFor = (reach: string) => (given.length === 0 && reach === 'direct' ? [SMALL, ...sizes] : sizes);
    const rows = await inTurn(
      reaches.flatMap((reach) => sizesFor(reach).map((size) => () => measureCostWithPeers(size, reach))),
    );
    return rows.map((row) => {
      const tenth = rows.find(({ jobs, reach }) => reach === row.reach && jobs * 10 === row.jobs);
      return { ...row, 'growth per job': tenth && row.cores / tenth.cores / 10 };
    });
  },
  varied: async () => [await measureVaried(given[0] ?? 1000)],
  session: async () => [await measureSession(given[0] ?? 5000)],
  storm: async () => [await measureStorm(given[0] ?? 2000)],
  outage: () => inTurn(reaches.map((reach) => () => measureOutage(largest, reach))),
  prometheus: async () => [await measurePrometheus(largest)],
  async soak() {
    const child = await startChild('soak-process.ts', [], ['--import', 'tsx', '--expose-gc']);
    return child.call<object[]>('soak', [10, 35, 50, 65]).finally(() => child.stop());
  },
  history: measureHistory,
  leaks: () => measureLeaks(given[0] ?? 120),
  drops: () => measureDrops(given[0] ?? 100),
  failures: async () => measureFailures(),
  load: measureRealLoad,
  crashes: async () => [await crashRounds()],
};

function table(rows: object[]): string {
  const cell = (value: unknown) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(3)) : (value ?? '');
  const names = [...new Set(rows.flatMap(Object.keys))];
  const cells = (row: object) => names.map((name) => cell(Reflect.get(row, name)));
  const lines = [names, names.map(() => '---'), ...rows.map(cells)];
  return lines.map((line) => `| ${line.join(' | ')} |`).join('\n');
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const part of chosen(Object.keys(PARTS))) console.log(`\n## ${part}\n\n${table((await PARTS[part]?.()) ?? [])}`);
process.exit();
