import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startYarn } from '../lab/index.ts';
import { startExporter } from '../support/exporter.ts';

const SECONDS = 40;
/** At the default pace the load drowns in a JVM's own noise, so it polls faster and the result is scaled down. */
const SPEED_UP = 5;

function cpuSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ') ?? [];
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

function listenerOf(url: string): number {
  const listeners = execFileSync('ss', ['-ltnpH', `sport = :${new URL(url).port}`], { encoding: 'utf8' });
  return Number(/pid=(\d+)/.exec(listeners)?.[1]);
}

/** The CPU that watching one job costs a real JobManager and ResourceManager, over what they use anyway. */
export async function measureRealLoad() {
  const yarn = await startYarn();
  const { app } = await yarn.run({ kind: 'healthy', name: 'orders', checkpointIntervalMs: 10_000 });
  const pids = [listenerOf(await app.flinkUrl()), listenerOf(yarn.url)];
  const msPerMinute = async () => {
    const before = pids.map(cpuSeconds);
    await sleep(SECONDS * 1000);
    return pids.map((pid, index) => ((cpuSeconds(pid) - (before[index] ?? 0)) * 1000 * 60) / SECONDS);
  };
  const polled = async (reach: string, speedUp: number, measure: () => Promise<number[]>) => {
    const poll = { interval: `${15_000 / speedUp}ms`, detail_interval: `${60_000 / speedUp}ms` };
    const exporter = await startExporter({ config: { yarn: { urls: yarn.url, reach }, poll } });
    return measure().finally(() => exporter.stop());
  };

  // Lets the JVMs compile the paths that polls take.
  await polled('proxy', 200, msPerMinute);
  const idle = await msPerMinute();
  const rows = [{ polled: 'not at all', 'JobManager ms/min': idle[0], 'ResourceManager ms/min': idle[1] }];
  for (const reach of ['direct', 'proxy']) {
    const [jobManager, resourceManager] = (await polled(reach, SPEED_UP, msPerMinute)).map(
      (ms, index) => (ms - (idle[index] ?? 0)) / SPEED_UP,
    );
    rows.push({
      polled: `${reach}, on top`,
      'JobManager ms/min': jobManager,
      'ResourceManager ms/min': resourceManager,
    });
  }
  await yarn.stop();
  return rows;
}
