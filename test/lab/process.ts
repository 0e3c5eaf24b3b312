// Commands and servers. Nothing started here outlives this process, however it ends.
import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { GiveUp, waitUntil } from './wait.ts';

export interface RunOptions {
  cwd?: string;
  /** Added to this process's environment. */
  env?: Record<string, string>;
  /** Default 5 minutes. */
  timeoutMs?: number;
}

export interface RunResult {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Daemon {
  pid: number;
  logFile: string;
  running(): boolean;
  logTail(): string;
  signal(signal: NodeJS.Signals): void;
  /** Like `waitUntil`, but gives up when the process ends, and shows the end of its log. */
  waitUntil<T>(what: string, probe: () => T | Promise<T>, timeoutMs?: number): ReturnType<typeof waitUntil<T>>;
  /** Ends the process, by default with SIGKILL, which also works on a frozen one. */
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** A new folder for one server's config, data and logs. It is kept, to be read after a failure. */
export function workDir(name: string): string {
  const parent = process.env.FLINK_FLEET_LAB_WORK || join(tmpdir(), 'flink-fleet-lab');
  mkdirSync(parent, { recursive: true });
  return mkdtempSync(join(parent, `${name}-`));
}

/**
 * Runs a shell script when this process dies, unless the returned function was called first.
 * The shell waits for a pipe to close, which also happens after SIGKILL, where no exit handler runs.
 */
export function onOwnerDeath(script: string, args: string[]): () => void {
  const watchdog = spawn('bash', ['-c', `read _ || { ${script}\n}`, 'lab-watchdog', ...args], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  watchdog.unref();
  (watchdog.stdin as Socket).unref().on('error', () => {});
  return () => void watchdog.stdin.end('\n');
}

/** Ties a detached child's process group to the life of this process. */
function guard(child: ChildProcess): void {
  if (child.pid) child.once('exit', onOwnerDeath('kill -KILL -- "-$1"', [String(child.pid)]));
}

/** Runs a command to its end, whatever its exit code. */
export function tryRun(command: string, args: string[], options: RunOptions = {}): Promise<RunResult> {
  const child = spawn(command, args, {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  guard(child);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      output[stream] += text;
    });
  }
  const timer = setTimeout(() => {
    output.stderr += '\n(killed by the lab: it took too long)';
    if (child.pid) process.kill(-child.pid, 'SIGKILL');
  }, options.timeoutMs ?? 300_000);
  return new Promise<RunResult>((resolve, reject) => {
    child.once('error', (cause) => reject(new Error(`the lab needs ${command} and could not run it`, { cause })));
    child.once('close', (code) => resolve({ code, ...output }));
  }).finally(() => clearTimeout(timer));
}

/** Runs a command and returns its standard output. A failure throws, with the end of the output. */
export async function run(command: string, args: string[], options: RunOptions = {}): Promise<string> {
  const { code, stdout, stderr } = await tryRun(command, args, options);
  if (code === 0) return stdout;
  const line = [basename(command), ...args].join(' ').slice(0, 300);
  throw new Error(`${line} ended with ${code}:\n${stdout.slice(-4000)}\n${stderr.slice(-6000)}`);
}

/** Starts a server in `dir`, with its output in `<name>.log` there. */
export function startDaemon(
  name: string,
  command: string,
  args: string[],
  { dir, env }: { dir: string; env?: Record<string, string> },
): Daemon {
  const logFile = join(dir, `${name}.log`);
  const log = openSync(logFile, 'a');
  const child = spawn(command, args, {
    cwd: dir,
    env: { ...process.env, ...env },
    detached: true,
    stdio: ['ignore', log, log],
  });
  closeSync(log);
  child.once('error', () => {});
  const { pid } = child;
  if (!pid) throw new Error(`could not start ${name}: ${command} cannot be run`);
  guard(child);
  // A forgotten server must not keep a script alive; the watchdog ends it.
  child.unref();
  const exited = new Promise((resolve) => child.once('exit', resolve));
  const running = () => child.exitCode === null && child.signalCode === null;
  const logTail = () => `--- ${logFile}\n${readFileSync(logFile, 'utf8').slice(-4000)}`;
  return {
    pid,
    logFile,
    running,
    logTail,
    signal: (signal) => void child.kill(signal),
    waitUntil: (what, probe, timeoutMs = 180_000) =>
      waitUntil(
        what,
        () => {
          if (!running()) throw new GiveUp(`${name} ended with ${child.exitCode ?? child.signalCode}`);
          return probe();
        },
        { timeoutMs, explain: logTail },
      ),
    async stop(signal = 'SIGKILL') {
      child.ref();
      child.kill(signal);
      const lastResort = setTimeout(() => child.kill('SIGKILL'), 15_000);
      await exited;
      clearTimeout(lastResort);
    },
  };
}

/** Runs the rest of a start-up, and calls `stop` if it fails, since the caller then gets nothing to stop. */
export async function stopOnFailure<T>(stop: () => Promise<void>, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    await stop();
    throw error;
  }
}
