// Flink's jars, from the Python package in which Apache publishes them, and the lab's jobs compiled against them.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installOnce } from './install.ts';
import { JAVA_17_ACCESS, javaHome } from './java.ts';
import { JOB_MAIN_CLASS } from './job-spec.ts';
import { run } from './process.ts';

export const FLINK_VERSIONS = { '1.20': '1.20.1', '2.2': '2.2.0' } as const;

/** An installed Flink. To run one that is not in the table, build this yourself and pass it as `flink`. */
export interface FlinkDistribution {
  version: string;
  libDir: string;
  jobJar: string;
  javaHome: string;
  jvmOptions: string[];
  /** Flink before 1.19 reads only flink-conf.yaml. */
  configFile: 'config.yaml' | 'flink-conf.yaml';
}

export type FlinkChoice = keyof typeof FLINK_VERSIONS | FlinkDistribution;

export async function installFlink(choice: FlinkChoice = '1.20'): Promise<FlinkDistribution> {
  if (typeof choice !== 'string') return choice;
  const version = FLINK_VERSIONS[choice];
  const libDir = join(await installOnce(`flink-${version}`, (dir) => downloadJars(version, dir)), 'lib');
  const home = await javaHome();
  const jobJar = await compileJobs(version, libDir, home);
  return { version, libDir, jobJar, javaHome: home, jvmOptions: JAVA_17_ACCESS, configFile: 'config.yaml' };
}

async function downloadJars(version: string, dir: string): Promise<void> {
  const cwd = join(dir, 'download');
  for (const folder of ['download', 'lib', 'opt']) mkdirSync(join(dir, folder));
  const requirement = `apache-flink-libraries==${version}`;
  await run('python3', ['-m', 'pip', 'download', '--no-deps', requirement], { cwd, timeoutMs: 900_000 });
  const [archive = ''] = readdirSync(cwd);
  await run('python3', ['-m', archive.endsWith('.whl') ? 'zipfile' : 'tarfile', '-e', archive, '.'], { cwd });
  for (const path of readdirSync(cwd, { recursive: true, encoding: 'utf8' })) {
    if (!/(deps|pyflink)\/lib\/[^/]+\.jar$/.test(path)) continue;
    // YARN copies lib/ twice for every application, so what the jobs do not need is kept aside.
    const needed = /^(flink-dist|log4j)/.test(basename(path));
    renameSync(join(cwd, path), join(dir, needed ? 'lib' : 'opt', basename(path)));
  }
  rmSync(cwd, { recursive: true });
}

async function compileJobs(version: string, libDir: string, jdk: string): Promise<string> {
  const sourceDir = fileURLToPath(new URL('jobs', import.meta.url));
  const sources = readdirSync(sourceDir)
    .filter((file) => file.endsWith('.java'))
    .map((file) => join(sourceDir, file));
  const hash = createHash('sha256');
  for (const source of sources) hash.update(readFileSync(source));
  const built = await installOnce(`jobs-${version}-${hash.digest('hex').slice(0, 12)}`, async (cwd) => {
    const javac = ['-proc:none', '--release', '17', '-cp', `${libDir}/*`, '-d', 'classes', ...sources];
    await run(join(jdk, 'bin/javac'), javac, { cwd });
    await run(join(jdk, 'bin/jar'), ['cfe', 'jobs.jar', JOB_MAIN_CLASS, '-C', 'classes', '.'], { cwd });
  });
  return join(built, 'jobs.jar');
}
