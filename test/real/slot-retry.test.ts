// A job without slots fails and restarts at every `slot.request.timeout`, which each of these versions words differently.
import { expect, it, onTestFinished } from 'vitest';
import { fetchText, startFlink } from '../lab/index.ts';
import { eventually, watchFlink } from './watched-flink.ts';

const TIMEOUT_MS = 15_000;

it.each(['1.9', '1.20', '2.2'] as const)(
  'a new exporter counts the wait before a retry on Flink %s',
  async (version) => {
    const flink = await startFlink({
      flink: version,
      taskManagers: [{ slots: 1 }],
      config: { 'slot.request.timeout': TIMEOUT_MS, 'resourcemanager.standalone.start-up-time': 3_600_000 },
    });
    onTestFinished(() => flink.stop());
    const job = await flink.submit({ kind: 'healthy', name: 'too-wide' });
    const submittedAt = Date.now();
    await eventually(async () => expect(await fetchText(`${job.url}/exceptions`)).toContain('NoResourceAvailable'));

    const exporter = await watchFlink(flink.url, { problems: { tasks_not_running: { after: '1s' } } });
    onTestFinished(() => exporter.stop());
    await exporter.finds({
      problem: 'tasks_not_running',
      cause: 'no_slots',
      since: expect.toSatisfy((since: string) => Math.abs(Date.parse(since) - submittedAt) < TIMEOUT_MS / 2),
    });
  },
);
