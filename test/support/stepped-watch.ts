import { onTestFinished } from 'vitest';
import type { Config } from '../../src/config/schema.ts';
import { groupsFor } from '../../src/metrics/catalogue.ts';
import { Renderer } from '../../src/metrics/render.ts';
import { parseConfig } from '../../src/runtime/config.ts';
import { Watch, type WatchOptions } from '../../src/runtime/watch.ts';
import { type Simulator, type SimulatorOptions, startSimulator } from '../../src/simulator/simulator.ts';
import type { ClusterSpec } from '../../src/simulator/specs.ts';
import { parseExposition, valueIn } from './exposition.ts';

/** Where every stepped clock starts, in the simulator's milliseconds. */
export const START = Date.parse('2026-01-05T08:00:00Z');

export interface TestClock {
  ms: number;
}

/** The whole pipeline over real HTTP, on a clock that only the test moves. */
export class SteppedWatch {
  readonly clock: TestClock;
  readonly config: Config;
  readonly watch: Watch;

  constructor(settings: object, clock: TestClock, options: Partial<WatchOptions> = {}) {
    const limits = { proxy_requests_per_second: 1e6, cluster_requests_per_second: 1e6 };
    this.clock = clock;
    this.config = parseConfig({ limits, ...settings });
    this.watch = new Watch({
      config: this.config,
      clock: () => clock.ms / 1000,
      metricFetchTime: 0,
      onError(error) {
        throw error;
      },
      ...options,
    });
    onTestFinished(() => this.watch.stop());
  }

  async sweep(): Promise<void> {
    await this.watch.sweep();
  }

  /** Lets `seconds` pass, with a sweep after every `step`. */
  async advance(seconds: number, step = 30): Promise<void> {
    for (let left = seconds; left > 0; left -= step) {
      this.clock.ms += Math.min(step, left) * 1000;
      await this.sweep();
    }
  }

  /** Lets `seconds` pass as a server would with the default intervals: jobs every 15 s, and detail every minute. */
  async run(seconds: number): Promise<void> {
    for (let left = seconds; left > 0; left -= 15) {
      this.clock.ms += 15_000;
      await this.watch.sweep({ detail: (this.clock.ms - START) % 60_000 < 15_000 });
    }
  }

  findings(problem?: string) {
    return this.watch.verdict().findings.filter((finding) => (problem ?? finding.problem) === finding.problem);
  }

  /** The problems that would reach a person, worst first. */
  alarms(): string[] {
    return this.findings().flatMap(({ severity, problem }) => (severity === 'info' ? [] : problem));
  }

  exposition(): string {
    return Buffer.concat([...new Renderer().render(this.watch.verdict(), groupsFor(this.config))]).toString();
  }

  series() {
    return parseExposition(this.exposition());
  }

  value(family: string, labels?: Record<string, string>): number | undefined {
    return valueIn(this.series(), family, labels);
  }
}

export interface SimulatedOptions extends Partial<Omit<WatchOptions, 'config'>> {
  /** Top-level keys of the config file. */
  readonly settings?: object;
  /** Keys of the one YARN source, which is named `prod`. */
  readonly source?: object;
  readonly yarn?: SimulatorOptions['yarn'];
}

/** A simulated YARN, and a watch on it that has swept once. Both end with the test. */
export async function watchSimulated(
  clusters: readonly ClusterSpec[],
  { settings, source, yarn, ...options }: SimulatedOptions = {},
): Promise<SteppedWatch & { sim: Simulator }> {
  const clock = { ms: START };
  const sim = await startSimulator({ clusters, yarn, now: () => clock.ms, logRequests: true });
  onTestFinished(() => sim.close());
  const watch = new SteppedWatch(
    { yarn: { name: 'prod', urls: sim.yarnUrls, ...source }, ...settings },
    clock,
    options,
  );
  await watch.sweep();
  return Object.assign(watch, { sim });
}
