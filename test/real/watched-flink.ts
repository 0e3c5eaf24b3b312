// The built exporter pointed at one of the lab's clusters, with a memory of every finding that it has shown.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, vi } from 'vitest';
import { type FindingJson, startExporter } from '../support/exporter.ts';
import { valueIn } from '../support/exposition.ts';

const PATIENCE = { timeout: 150_000, interval: 500 };

/** Repeats assertions until they hold. */
export function eventually<T>(assertions: () => Promise<T>): Promise<T> {
  return vi.waitFor(assertions, PATIENCE);
}

export interface WatchedFlink {
  /** Waits for a finding with these fields. They may be a function, where the place is Flink's choice and can change. */
  finds(fields: object | (() => Promise<object>)): Promise<void>;
  /** The problems above info that the job has had at any time. */
  everRaised(jobName: string): string[];
  value(family: string, labels?: Record<string, string>): Promise<number | undefined>;
  stop(): Promise<void>;
}

export async function watchFlink(url: string, config: object): Promise<WatchedFlink> {
  const exporter = await startExporter({
    config: { flink: [{ name: 'lab', urls: [url] }], poll: { interval: '1s', detail_interval: '4s' }, ...config },
  });
  const raised: FindingJson[] = [];
  async function look(): Promise<FindingJson[]> {
    const findings = await exporter.findings();
    raised.push(...findings.filter(({ severity }) => severity !== 'info'));
    return findings;
  }

  let watching = true;
  const watcher = (async () => {
    while (watching) await Promise.all([look(), sleep(500)]);
  })();

  return {
    finds: (fields) =>
      eventually(async () => {
        const wanted = typeof fields === 'function' ? await fields() : fields;
        const findings = await look();
        const shown = JSON.stringify(findings, (key, value) => (key === 'advice' ? undefined : value));
        expect(findings, `wanted ${JSON.stringify(wanted)} among ${shown}`).toContainEqual(
          expect.objectContaining(wanted),
        );
      }),
    everRaised: (jobName) => [
      ...new Set(raised.filter((each) => each.job_name === jobName).map((each) => each.problem)),
    ],
    value: async (family, labels) => valueIn(await exporter.series(), family, labels),
    async stop() {
      watching = false;
      await watcher.finally(() => exporter.stop());
    },
  };
}
