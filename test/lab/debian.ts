// Debian's packages. Those that bring a system service are only unpacked, so that no service is started or enabled.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { installOnce, withLock } from './install.ts';
import { run, tryRun } from './process.ts';

const INSTALL_TIMEOUT_MS = 900_000;

export function runAsRoot(command: string, args: string[]): Promise<string> {
  const line = ['DEBIAN_FRONTEND=noninteractive', command, ...args];
  const options = { timeoutMs: INSTALL_TIMEOUT_MS };
  return process.getuid?.() === 0 ? run('env', line, options) : run('sudo', ['-n', 'env', ...line], options);
}

/** A new machine's package lists are empty or old, which shows only when apt fails. */
function withFreshLists(attempt: () => Promise<unknown>): Promise<unknown> {
  return withLock('apt', () =>
    attempt().catch(async () => {
      await runAsRoot('apt-get', ['update']);
      return attempt();
    }),
  );
}

/** Installs packages system-wide. Only for libraries and clients: see `unpackDebian` for servers. */
export async function installDebian(packages: string[]): Promise<void> {
  const status = await tryRun('dpkg-query', ['--status', ...packages]);
  if ((status.stdout.match(/^Status: install ok installed$/gm) ?? []).length >= packages.length) return;
  console.error(`lab: installing ${packages.join(', ')} with apt-get`);
  await withFreshLists(() =>
    runAsRoot('apt-get', ['install', '-y', '--no-install-recommends', '-o', 'DPkg::Lock::Timeout=600', ...packages]),
  );
}

/** Unpacks packages, without their dependencies or install scripts, and returns the folder that stands for `/`. */
export function unpackDebian(name: string, packages: string[]): Promise<string> {
  return installOnce(name, async (dir) => {
    await withFreshLists(() => run('apt-get', ['download', ...packages], { cwd: dir, timeoutMs: INSTALL_TIMEOUT_MS }));
    for (const archive of readdirSync(dir).filter((file) => file.endsWith('.deb'))) {
      await run('dpkg-deb', ['--extract', archive, '.'], { cwd: dir });
      rmSync(join(dir, archive));
    }
  });
}

/** The path of Chromium: `$CHROMIUM`, the one on the PATH, or else Debian's, installed now. */
export async function chromium(): Promise<string> {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, 'chromium'));
  const found = process.env.CHROMIUM || onPath.find((path) => existsSync(path));
  if (found) return found;
  await installDebian(['chromium', 'fonts-dejavu-core']);
  return '/usr/bin/chromium';
}
