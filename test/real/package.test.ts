import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cluster, job } from '../../src/simulator/builders.ts';
import { type Simulator, startSimulator } from '../../src/simulator/simulator.ts';
import { condaProgram } from '../lab/conda.ts';
import { run } from '../lab/index.ts';
import { runExporter, scratchDirectory, startExporter } from '../support/exporter.ts';
import { valueIn } from '../support/exposition.ts';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const SHIPPED = [
  'deploy/prometheus/rules.yml',
  'deploy/alertmanager/alertmanager.yml',
  'grafana/dashboards/fleet.json',
  'docs/config.schema.json',
];

let sim: Simulator;
beforeAll(async () => {
  const fault = { kind: 'tasks_failed', since: Date.now() } as const;
  sim = await startSimulator({ clusters: [cluster({ name: 'orders', jobs: [job({ name: 'orders', fault })] })] });
});
afterAll(() => sim.close());

async function installInEmptyFolder(what: string, flags: string[] = []): Promise<string> {
  const folder = scratchDirectory();
  writeFileSync(join(folder, 'package.json'), '{}');
  await run('npm', ['install', '--no-audit', '--no-fund', ...flags, what], { cwd: folder });
  return folder;
}

async function expectItWatches(folder: string, node: string[] = []) {
  const command = [...node, join(folder, 'node_modules/.bin/flink-fleet-exporter')];
  expect((await runExporter({ command, args: ['--version'] })).stdout).toBe(`${version}\n`);
  expect(SHIPPED.filter((file) => !existsSync(join(folder, 'node_modules/flink-fleet-exporter', file)))).toEqual([]);

  const exporter = await startExporter({ command, args: ['--yarn.url', sim.yarnUrl] });
  const page = async (path: string) => (await fetch(exporter.url + path)).text();
  expect(await exporter.findings()).toMatchObject([{ problem: 'tasks_failed', job_name: 'orders' }]);
  const build = (await exporter.series()).filter(({ name }) => name === 'flink_fleet_build_info');
  expect(valueIn(build, 'build_info', { version })).toBe(1);
  expect(await page('/')).toContain('1 of 6 tasks failed');
  expect((await fetch(`${exporter.url}/runbooks/tasks_failed`)).status).toBe(200);
  expect(await exporter.stop()).toBe(0);

  const restore = await runExporter({ command, directory: exporter.directory, args: ['restore-path', 'orders'] });
  expect(restore.stdout).toMatch(/chk-\d+\n$/);
  return build[0]?.labels.nodeversion;
}

test('the packed package installs without running any script, and watches a cluster on Node 20.19, 22 and 24', async () => {
  const packed = scratchDirectory();
  await run('npm', ['pack', '--pack-destination', packed]);
  const folder = await installInEmptyFolder(join(packed, `flink-fleet-exporter-${version}.tgz`), ['--ignore-scripts']);
  expect(existsSync(join(folder, 'node_modules/kerberos'))).toBe(false);
  for (const release of ['20.19', '22', '24']) {
    expect(await expectItWatches(folder, [await condaProgram('nodejs', release, 'node')])).toMatch(`v${release}.`);
  }
});

test('it installs from a git URL, and watches a cluster from there', async () => {
  await expectItWatches(await installInEmptyFolder(`git+file://${resolve('.')}`));
});

test("the README's first command works on a fresh clone", async () => {
  const clone = join(scratchDirectory(), 'clone');
  await run('git', ['clone', '--quiet', '.', clone]);
  const exporter = await startExporter({ command: ['npm', 'start', '--'], args: ['--demo'], directory: clone });
  expect((await exporter.findings('severity=critical')).length).toBeGreaterThan(10);
  await exporter.stop();
  expect(existsSync(join(clone, 'data'))).toBe(false);
});
