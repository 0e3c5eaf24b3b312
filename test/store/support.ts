import { cpSync, renameSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import type { Update } from '../../src/history/update.ts';
import type { RestoreChoice } from '../../src/model/archive.ts';
import type { CheckpointStorage } from '../../src/model/storage.ts';
import { chooseRestorePoint } from '../../src/restore/choice.ts';
import { parseConfig } from '../../src/runtime/config.ts';
import type { Log } from '../../src/runtime/log.ts';
import { openStorage, type Storage } from '../../src/runtime/storage.ts';
import { type Simulator, startSimulator } from '../../src/simulator/simulator.ts';
import type { ClusterSpec } from '../../src/simulator/specs.ts';
import { readStore, storeFile } from '../../src/store/files.ts';
import { runsAround } from '../../src/store/run-rows.ts';
import { scratchDirectory } from '../support/exporter.ts';
import { START, SteppedWatch, type TestClock } from '../support/stepped-watch.ts';

/** What the store told the log and the metrics. */
export interface Signals {
  readonly logged: string[];
  works: boolean;
  errors: number;
}

export function openTestStorage(
  path: string | undefined,
  clock: TestClock,
  timezone = 'UTC',
  settings = {},
): Storage & { signals: Signals } {
  const signals: Signals = { logged: [], works: true, errors: 0 };
  const write = (_: unknown, message?: string): void => void signals.logged.push(message ?? '');
  const log: Log = { debug: write, info: write, warn: write, error: write };
  const metrics = {
    storeDamaged: () => void Object.assign(signals, { damaged: true }),
    storeWorks: (works: boolean) => void Object.assign(signals, { works }),
    storeError: () => void signals.errors++,
  };
  const config = parseConfig({ report: { timezone }, ...settings });
  const memory = openStorage({ path, config: () => config, log, metrics, clock: () => clock.ms / 1000 });
  let open = true;
  const close = (): void => {
    if (open) memory.close();
    open = false;
  };
  onTestFinished(close);
  return { ...memory, close, signals };
}

export interface Setup {
  readonly settings?: object;
  readonly timezone?: string;
  readonly start?: number;
  readonly path?: string;
  readonly checkpointStorage?: (clock: TestClock) => CheckpointStorage;
}

/** A server with a store, on a simulated YARN and a stepped clock, that can be stopped and started again. */
export class ServerWithStore {
  readonly sim: Simulator;
  readonly clock: TestClock;
  readonly path: string;
  readonly #setup: Setup;
  storage!: ReturnType<typeof openTestStorage>;
  watch!: SteppedWatch;

  constructor(sim: Simulator, clock: TestClock, setup: Setup) {
    this.sim = sim;
    this.clock = clock;
    this.path = setup.path ?? scratchDirectory();
    this.#setup = setup;
  }

  async start(settings = this.#setup.settings): Promise<void> {
    this.storage = openTestStorage(this.path, this.clock, this.#setup.timezone);
    const { saved, past, record } = this.storage;
    const yarn = { name: 'prod', urls: this.sim.yarnUrls };
    this.watch = new SteppedWatch({ yarn, ...settings }, this.clock, {
      saved,
      past,
      listeners: [record],
      checkpointStorage: this.#setup.checkpointStorage?.(this.clock),
    });
    await this.watch.sweep();
  }

  /** Without the last write of an orderly stop: the next start gets a copy of the files as they are now. */
  async crash(): Promise<void> {
    await this.watch.watch.stop();
    // Lets a write that takes several steps end.
    this.storage.archive.runs({});
    const copy = scratchDirectory();
    cpSync(this.path, copy, { recursive: true });
    this.storage.close();
    rmSync(this.path, { recursive: true });
    renameSync(copy, this.path);
  }

  async restart(downSeconds = 15, settings?: object): Promise<void> {
    await this.crash();
    this.clock.ms += downSeconds * 1000;
    await this.start(settings);
  }

  /** As `restore-path` does it, from the file. */
  choose(word: string): RestoreChoice {
    this.storage.archive.runs({});
    return readStore(this.path, (connection) =>
      chooseRestorePoint(word, runsAround(connection, word), this.clock.ms / 1000),
    );
  }
}

export async function serverWithStore(clusters: readonly ClusterSpec[], setup: Setup = {}): Promise<ServerWithStore> {
  const clock = { ms: setup.start ?? START };
  const sim = await startSimulator({ clusters, now: () => clock.ms });
  onTestFinished(() => sim.close());
  const server = new ServerWithStore(sim, clock, setup);
  await server.start();
  return server;
}

export const JOBMANAGER_DIED = { state: 'FAILED', finalStatus: 'FAILED', exitCode: 137 } as const;

export const FIXTURE = fileURLToPath(new URL('../fixtures/store/format-1.sqlite', import.meta.url));

/** A new storage path that holds a copy of `file`. */
export function storeWith(file: string): string {
  const path = scratchDirectory();
  cpSync(file, storeFile(path));
  return path;
}

/** An update in which nothing has changed. */
export function emptyUpdate(now: number): Update {
  const nothing = { revisions: [], growth: [], merges: [], sources: [], fleetProblems: [], fleetEvents: [] };
  return {
    ...nothing,
    incidents: { writes: [], followed: () => [] },
    now,
    clockStep: 0,
    history: { seriesOf: () => undefined },
  };
}
