import { createHash } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { PanelAnswers, ShownTable } from '../../../grafana/verify/answers.ts';
import { installOnce, run, workDir } from '../../lab/index.ts';

const inVerify = (file: string) => fileURLToPath(new URL(`../../../grafana/verify/${file}`, import.meta.url));

/** Installs grafana/verify's packages into the lab's cache, and returns their `node_modules`. */
export async function grafanaPackages(use: 'checks' | 'preview'): Promise<string> {
  const lock = createHash('sha256')
    .update(readFileSync(inVerify('package-lock.json')))
    .digest('hex');
  const installed = await installOnce(`grafana-${use}-${lock.slice(0, 12)}`, async (dir) => {
    for (const file of ['package.json', 'package-lock.json']) copyFileSync(inVerify(file), join(dir, file));
    const dev = use === 'preview' ? '--include=dev' : '--omit=dev';
    await run('npm', ['ci', dev, '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: dir, timeoutMs: 900_000 });
  });
  return join(installed, 'node_modules');
}

/** What Grafana's own code makes of the answers. It wants a browser's globals, so it gets a process of its own. */
export async function showTables(panels: readonly PanelAnswers[]): Promise<ShownTable[]> {
  const file = join(workDir('tables'), 'answers.json');
  writeFileSync(file, JSON.stringify(panels));
  const env = { NODE_PATH: await grafanaPackages('checks') };
  return JSON.parse(await run(process.execPath, ['--import', 'tsx', inVerify('show-tables.ts'), file], { env }));
}
