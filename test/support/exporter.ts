import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import { parseExposition, type Series } from './exposition.ts';

export const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));

const children = new Set<ChildProcess>();
const directories: string[] = [];
process.once('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  for (const directory of directories) rmSync(directory, { recursive: true, force: true });
});

export function scratchDirectory(): string {
  const directory = mkdtempSync(join(process.env.TEST_SCRATCH_ROOT ?? tmpdir(), 'flink-fleet-'));
  directories.push(directory);
  return directory;
}

export interface Launch {
  readonly args?: readonly string[];
  /** Written to a file, and given as `--config.file`. */
  readonly config?: object;
  /** The working directory, which holds the store. A new one by default. */
  readonly directory?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** What to run in place of the built program. */
  readonly command?: readonly string[];
}

function launch({
  args = [],
  config,
  directory = scratchDirectory(),
  env,
  command = [process.execPath, MAIN],
}: Launch) {
  const configFile = join(directory, 'config.yml');
  if (config) writeFileSync(configFile, stringify(config));
  const [program = '', ...rest] = [...command, ...args, ...(config ? ['--config.file', configFile] : [])];
  const child = spawn(program, rest, {
    cwd: directory,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  children.add(child);
  const exited = once(child, 'close').then(([code]): number | null => {
    children.delete(child);
    return code;
  });
  return { child, output, exited, directory, configFile };
}

/** Runs a command of the built program to its end. */
export async function runExporter(options: Launch): Promise<{ code: number | null; stdout: string; stderr: string }> {
  const { output, exited } = launch(options);
  return { code: await exited, ...output };
}

export interface FindingJson extends Record<string, unknown> {
  readonly problem: string;
  readonly severity: string;
  readonly summary: string;
  readonly job_name?: string;
}

export interface Exporter {
  /** Without a trailing slash. */
  readonly url: string;
  readonly pid: number;
  readonly directory: string;
  readonly configFile: string;
  log(): string;
  findings(query?: string): Promise<FindingJson[]>;
  series(): Promise<Series[]>;
  /** Resolves to the exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** Starts the built program as a server on a free loopback port, and waits until it is ready. */
export async function startExporter(options: Launch & { readonly until?: 'Listening' | 'Ready' }): Promise<Exporter> {
  const { child, output, exited, directory, configFile } = launch({
    ...options,
    args: ['--web.listen-address', '127.0.0.1:0', ...(options.args ?? [])],
  });
  const announcement = new RegExp(`msg=${options.until ?? 'Ready'} .*url=(\\S+)/`);
  while (!announcement.test(output.stderr)) {
    if (child.exitCode !== null || child.signalCode !== null) throw new Error(`The exporter ended:\n${output.stderr}`);
    await sleep(20);
  }
  const url = announcement.exec(output.stderr)?.[1] ?? '';
  return {
    url,
    pid: child.pid ?? 0,
    directory,
    configFile,
    log: () => output.stderr,
    findings: async (query = '') =>
      ((await (await fetch(`${url}/api/v1/findings?${query}`)).json()) as { findings: FindingJson[] }).findings,
    series: async () => parseExposition(await (await fetch(`${url}/metrics`)).text()),
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}
