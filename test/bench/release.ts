import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installOnce } from '../lab/install.ts';

const RELEASE = '50bc297';
const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));

/** Builds the latest release from the git history, and resolves to its program. */
export async function buildRelease(): Promise<string> {
  const folder = await installOnce(`release-${RELEASE}`, async (cwd) => {
    const input = execFileSync('git', ['archive', RELEASE], { cwd: REPOSITORY, maxBuffer: 2 ** 30 });
    execFileSync('tar', ['x'], { cwd, input });
    execFileSync('npm', ['run', '--silent', 'build'], { cwd, stdio: ['ignore', 2, 2] });
  });
  return join(folder, 'dist/main.js');
}
