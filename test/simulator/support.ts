import { onTestFinished } from 'vitest';
import { type Simulator, type SimulatorOptions, startSimulator } from '../../src/simulator/simulator.ts';

export const START = 1_800_000_000_000;

/** A simulator on a clock that only the test moves. It closes with the test. */
export async function simulate(options: SimulatorOptions): Promise<{ sim: Simulator; clock: { now: number } }> {
  const clock = { now: START };
  const sim = await startSimulator({ now: () => clock.now, ...options });
  onTestFinished(() => sim.close());
  return { sim, clock };
}

export async function get(url: string): Promise<ReturnType<typeof JSON.parse>> {
  return (await fetch(url)).json();
}

export async function statusOf(url: string, headers: Record<string, string> = {}): Promise<number | string> {
  try {
    const response = await fetch(url, { redirect: 'manual', headers: { connection: 'close', ...headers } });
    await response.arrayBuffer();
    return response.status;
  } catch (error) {
    return (error as { cause: { code: string } }).cause.code;
  }
}
