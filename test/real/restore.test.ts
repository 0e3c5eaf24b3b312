import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { startYarn, waitUntil } from '../lab/index.ts';
import { runExporter, scratchDirectory, startExporter } from '../support/exporter.ts';
import { select } from '../support/exposition.ts';

test('a job that dies with its JobManager resumes from the printed path, and its problem ends by itself', async () => {
  const yarn = await startYarn();
  onTestFinished(() => yarn.stop());
  const directory = scratchDirectory();
  const config = { yarn: { name: 'lab', urls: yarn.url }, poll: { interval: '1s', detail_interval: '5s' } };
  let exporter = await startExporter({ directory, config });
  onTestFinished(async () => void (await exporter.stop()));
  const explain = (): string => exporter.log();

  // Flink would delete the last checkpoint seen if another completed in the instant before the kill.
  const spec = { kind: 'stateful-counter', name: 'ledger', retainCheckpoints: true } as const;
  const deployment = { tags: ['owner:shop'], config: { 'execution.checkpointing.num-retained': 100 } };
  const first = await yarn.run(spec, deployment);
  await first.job.waitForCheckpoint(2);
  const points = async (): Promise<{ path: string }[]> =>
    ((await (await fetch(`${exporter.url}/api/v1/restore-points?job_name=ledger`)).json()) as Record<string, []>)
      .restore_points ?? [];
  await waitUntil('a later checkpoint', async () => (await points()).some(({ path }) => !path.endsWith('/chk-1')), {
    explain,
  });

  await first.app.killJobManager();
  await first.app.waitForState('FAILED');
  const failed = await waitUntil('job_failed', async () => (await exporter.findings('problem=job_failed'))[0], {
    explain,
  });
  expect(failed).toMatchObject({ job_name: 'ledger', owner: 'shop', severity: 'critical' });
  const [info] = select(await exporter.series(), 'job_restore_point_info', { job_name: 'ledger' });

  await exporter.stop('SIGKILL');
  const { code, stdout, stderr } = await runExporter({ directory, args: ['restore-path', 'ledger'] });
  expect({ code, stdout }).toEqual({ code: 0, stdout: `${info?.labels.path}\n` });
  expect(stderr).toContain('Certainty: last_seen');
  const path = stdout.trim();
  expect(existsSync(fileURLToPath(`${path}/_metadata`))).toBe(true);

  exporter = await startExporter({ directory, config });
  expect(await exporter.findings('problem=job_failed')).toMatchObject([{ job_name: 'ledger', since: failed.since }]);

  const second = await yarn.run({ ...spec, restoreFrom: path }, deployment);
  const state = await second.job.counterState();
  expect(state.restoredCount).toBeGreaterThan(0);
  expect(state.mismatches).toBe(0);
  await waitUntil('the problem to end', async () => (await exporter.findings('severity=critical')).length === 0, {
    explain,
  });
  expect(select(await exporter.series(), 'job_restore_point_info')).toEqual([]);
});
