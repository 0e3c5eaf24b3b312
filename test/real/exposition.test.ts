import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { promtool } from '../lab/index.ts';
import { startExporter } from '../support/exporter.ts';

async function check(input: string) {
  const { status, stdout, stderr } = spawnSync(await promtool(), ['check', 'metrics'], { input, encoding: 'utf8' });
  return { status, output: stdout + stderr };
}

test("promtool accepts the golden file, and the demo's whole exposition", async () => {
  expect(await check(readFileSync('test/metrics/exposition.golden.txt', 'utf8'))).toEqual({ status: 0, output: '' });
  const exporter = await startExporter({ args: ['--demo'] });
  const text = await (await fetch(`${exporter.url}/metrics`)).text();
  await exporter.stop();
  expect(text).toContain('process_cpu_seconds_total');
  expect(await check(text)).toEqual({ status: 0, output: '' });
});
