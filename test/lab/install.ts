// Installs what the lab needs, on first use, into a cache outside the repository.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

export function cacheDir(): string {
  const dir = resolve(process.env.FLINK_FLEET_LAB || join(homedir(), '.cache', 'flink-fleet-exporter-lab'));
  mkdirSync(dir, { recursive: true });
  return dir;
}

/** Holds a lock across processes. The kernel owns it, so a crash cannot leave it stale. */
export async function withLock<T>(name: string, work: () => Promise<T>): Promise<T> {
  const holder = spawn('flock', [join(cacheDir(), `${name}.lock`), 'sh', '-c', 'echo locked; read _'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  await new Promise((locked, failed) => {
    holder.stdout.once('data', locked);
    holder.once('error', failed);
    holder.once('exit', () => failed(new Error(`could not take the lab's lock on ${name}`)));
  });
  try {
    return await work();
  } finally {
    const released = once(holder, 'exit');
    holder.stdin.end();
    await released;
  }
}

/** Returns the cache folder `name`, filled by `build` if it is missing. A half-built folder is never visible. */
export async function installOnce(name: string, build: (dir: string) => Promise<void>): Promise<string> {
  const dir = join(cacheDir(), name);
  if (existsSync(dir)) return dir;
  return withLock(name, async () => {
    if (existsSync(dir)) return dir;
    console.error(`lab: installing ${name} into ${dir}`);
    const partial = `${dir}.partial`;
    rmSync(partial, { recursive: true, force: true });
    mkdirSync(partial);
    await build(partial);
    renameSync(partial, dir);
    return dir;
  });
}
