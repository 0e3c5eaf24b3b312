// This script makes a fresh clone runnable: `install` fetches the dependencies and `build` compiles, each only if outdated.
// It is plain JavaScript, because it runs before anything is installed. It logs to stderr, to leave stdout to the exporter.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';

const filesUnder = (path) =>
  statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesUnder(join(path, name))) : [path];

function whenChanged(inputs, stampFile, action) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesUnder).sort()) hash.update(file).update(readFileSync(file));
  const stamp = hash.digest('hex');
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;
  action();
  writeFileSync(stampFile, stamp);
}

function run(what, command, args) {
  console.error(`${what}...`);
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`${what} failed${error ? `: ${error.message}` : ''}.`);
  process.exit(3);
}

if (process.argv.includes('install')) {
  whenChanged(['package-lock.json'], 'node_modules/.installed', () =>
    run('Installing dependencies', 'npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']),
  );
}

if (process.argv.includes('build')) {
  whenChanged(['src', 'scripts/ensure.mjs', 'tsconfig.json', 'tsconfig.build.json'], 'dist/.built', () => {
    rmSync('dist', { recursive: true, force: true });
    run('Compiling', process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']);
    // The compiler ignores stylesheets, images and browser scripts, so they are copied.
    for (const file of filesUnder('src').filter((each) => /\.(css|js|svg)$/.test(each)))
      cpSync(file, join('dist', relative('src', file)));
    chmodSync('dist/main.js', 0o755);
  });
}
