// Flink's jars, from the Python package in which Apache publishes them, and the lab's jobs compiled against them.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { condaProgram } from './conda.ts';
import { installOnce } from './install.ts';
import { JAVA_17_ACCESS, javaHome } from './java.ts';
import { JOB_MAIN_CLASS } from './job-spec.ts';
import { run } from './process.ts';

export const FLINK_VERSIONS = { '1.20': '1.20.1', '2.2': '2.2.0' } as const;

/** These run on Java 8, standalone only, with the jobs of jobs/old. */
export const OLD_FLINK_VERSIONS = { '1.9': '1.9.3', '1.12': '1.12.5' } as const;

const JOBS = fileURLToPath(new URL('jobs', import.meta.url));

/** An installed Flink. To run one that is not in the table, build this yourself and pass it as `flink`. */
export interface FlinkDistribution {
  version: string;
  libDir: string;
  jobJar: string;
  javaHome: string;
  jvmOptions: string[];
  /** Flink before 1.19 reads only flink-conf.yaml. */
  configFile: 'config.yaml' | 'flink-conf.yaml';
  /** It takes the older names of settings, and needs jobs/old/LoopbackOnly.java to stay on loopback. */
  old?: boolean;
  log4j1?: boolean;
}

export type FlinkChoice = keyof typeof FLINK_VERSIONS | keyof typeof OLD_FLINK_VERSIONS | FlinkDistribution;

export async function installFlink(choice: FlinkChoice = '1.20'): Promise<FlinkDistribution> {
  if (typeof choice !== 'string') return choice;
  if (choice === '1.9' || choice === '1.12') return installOldFlink(choice);
  const version = FLINK_VERSIONS[choice];
  const libDir = await installJars(version, [`apache-flink-libraries==${version}`]);
  const home = await javaHome();
  const manifest = `Main-Class: ${JOB_MAIN_CLASS}\n`;
  const jobJar = await compileJobs(version, libDir, home, {
    sources: javaFiles(JOBS),
    manifest,
    flags: ['--release', '17'],
  });
  return { version, libDir, jobJar, javaHome: home, jvmOptions: JAVA_17_ACCESS, configFile: 'config.yaml' };
}

async function installOldFlink(choice: keyof typeof OLD_FLINK_VERSIONS): Promise<FlinkDistribution> {
  const version = OLD_FLINK_VERSIONS[choice];
  // The source package of 1.12 needs a Python of its day to be read. Only the jars are used, so any wheel will do.
  const wheel = ['--only-binary', ':all:', '--python-version', '3.7', '--platform', 'manylinux1_x86_64'];
  const libDir = await installJars(version, [...(choice === '1.12' ? wheel : []), `apache-flink==${version}`]);
  const home = dirname(dirname(await condaProgram('openjdk', '8', 'javac')));
  const sources = [...javaFiles(join(JOBS, 'old')), join(JOBS, 'Args.java'), join(JOBS, 'Event.java')];
  const manifest = `Main-Class: ${JOB_MAIN_CLASS}\nPremain-Class: LoopbackOnly\n`;
  const jobJar = await compileJobs(version, libDir, home, { sources, manifest, flags: ['-XDignore.symbol.file'] });
  const log4j1 = choice === '1.9';
  return { version, libDir, jobJar, javaHome: home, jvmOptions: [], configFile: 'flink-conf.yaml', old: true, log4j1 };
}

async function installJars(version: string, pipArguments: string[]): Promise<string> {
  return join(await installOnce(`flink-${version}`, (dir) => downloadJars(pipArguments, dir)), 'lib');
}

async function downloadJars(pipArguments: string[], dir: string): Promise<void> {
  const cwd = join(dir, 'download');
  for (const folder of ['download', 'lib', 'opt']) mkdirSync(join(dir, folder));
  await run('python3', ['-m', 'pip', 'download', '--no-deps', ...pipArguments], { cwd, timeoutMs: 900_000 });
  const [archive = ''] = readdirSync(cwd);
  await run('python3', ['-m', archive.endsWith('.whl') ? 'zipfile' : 'tarfile', '-e', archive, '.'], { cwd });
  for (const path of readdirSync(cwd, { recursive: true, encoding: 'utf8' })) {
    if (!/(deps|pyflink)\/lib\/[^/]+\.jar$/.test(path)) continue;
    // YARN copies lib/ twice for every application, so what the jobs do not need is kept aside.
    const needed = /^(flink-dist|log4j|slf4j)/.test(basename(path));
    renameSync(join(cwd, path), join(dir, needed ? 'lib' : 'opt', basename(path)));
  }
  rmSync(cwd, { recursive: true });
}

function javaFiles(dir: string): string[] {
  return readdirSync(dir)
    .filter((file) => file.endsWith('.java'))
    .map((file) => join(dir, file));
}

async function compileJobs(
  version: string,
  libDir: string,
  jdk: string,
  { sources, manifest, flags }: { sources: string[]; manifest: string; flags: string[] },
): Promise<string> {
  const hash = createHash('sha256');
  for (const source of sources) hash.update(readFileSync(source));
  const built = await installOnce(`jobs-${version}-${hash.digest('hex').slice(0, 12)}`, async (cwd) => {
    mkdirSync(join(cwd, 'classes'));
    writeFileSync(join(cwd, 'manifest'), manifest);
    await run(join(jdk, 'bin/javac'), ['-proc:none', ...flags, '-cp', `${libDir}/*`, '-d', 'classes', ...sources], {
      cwd,
    });
    await run(join(jdk, 'bin/jar'), ['cfm', 'jobs.jar', 'manifest', '-C', 'classes', '.'], { cwd });
  });
  return join(built, 'jobs.jar');
}
