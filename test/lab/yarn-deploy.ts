// Deploys Flink on YARN with Flink's own client, as `flink run` and `yarn-session.sh` do.
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { baseFlinkConfig, writeFlinkConfig } from './flink-config.ts';
import { type FlinkChoice, installFlink } from './flink-install.ts';
import { QUICK_JVM } from './java.ts';
import { type FlinkConfig, type JobSpec, jobArguments } from './job-spec.ts';
import { startDaemon } from './process.ts';
import { waitUntil } from './wait.ts';
import { YarnApplication, type YarnHost } from './yarn-application.ts';
import type { Queue } from './yarn-config.ts';

export interface DeployOptions {
  /** Default `1.20`. */
  flink?: FlinkChoice;
  /** The application's name. Default: the job's name. */
  name?: string;
  /** Such as `owner:payments`. YARN turns them to lower case. */
  tags?: string[];
  /** The YARN user. Default `flink`. */
  user?: string;
  queue?: Queue;
  /** `yarn.application-attempts`. Default 1. */
  attempts?: number;
  /** Flink settings for the cluster. */
  config?: FlinkConfig;
}

function clientCommand(job: JobSpec | undefined, jobJar: string, version: string): string[] {
  if (!job) return ['org.apache.flink.yarn.cli.FlinkYarnSessionCli', '--detached'];
  const action = version.startsWith('1.') ? 'run-application' : 'run';
  const restore = job.restoreFrom ? ['--fromSavepoint', job.restoreFrom] : [];
  const main = 'org.apache.flink.client.cli.CliFrontend';
  return [main, action, '--target', 'yarn-application', ...restore, jobJar, ...jobArguments(job)];
}

/** Deploys `job` in application mode, or a session without one. Returns as soon as YARN has the application. */
export async function deployFlink(
  yarn: YarnHost & { confDir: string; classpath: string[] },
  job: JobSpec | undefined,
  options: DeployOptions,
): Promise<YarnApplication> {
  const flink = await installFlink(options.flink);
  const dir = mkdtempSync(join(yarn.dir, 'client-'));
  const logging = writeFlinkConfig(dir, flink, {
    ...baseFlinkConfig(yarn.dir),
    'env.java.opts.all': [...QUICK_JVM, ...flink.jvmOptions].join(' '),
    'containerized.master.env.JAVA_HOME': flink.javaHome,
    'containerized.taskmanager.env.JAVA_HOME': flink.javaHome,
    'jobmanager.memory.process.size': '640m',
    'jobmanager.memory.jvm-metaspace.size': '192m',
    'jobmanager.memory.jvm-overhead.min': '64m',
    'taskmanager.memory.process.size': '768m',
    'yarn.application.name': options.name ?? job?.name ?? job?.kind ?? 'Flink session cluster',
    'yarn.application.queue': options.queue ?? 'default',
    'yarn.application-attempts': options.attempts ?? 1,
    // By default only failures within 10 s of each other count against the attempts.
    'yarn.application-attempt-failures-validity-interval': -1,
    'yarn.heartbeat.interval': 1,
    'yarn.staging-directory': `file://${yarn.dir}/staging`,
    ...(options.tags?.length && { 'yarn.tags': options.tags.join(',') }),
    ...options.config,
  });
  const classpath = [`${flink.libDir}/*`, ...yarn.classpath].join(':');
  const jvm = [...QUICK_JVM, ...flink.jvmOptions, ...logging, '-Xmx256m', '-cp', classpath];
  const env = {
    FLINK_CONF_DIR: dir,
    FLINK_LIB_DIR: flink.libDir,
    HADOOP_CONF_DIR: yarn.confDir,
    HADOOP_USER_NAME: options.user ?? 'flink',
  };
  const args = [...jvm, ...clientCommand(job, flink.jobJar, flink.version)];
  const client = startDaemon('client', join(flink.javaHome, 'bin/java'), args, { dir, env });
  try {
    const submitted = () => /Submitted application (application_\w+)\s/.exec(readFileSync(client.logFile, 'utf8'))?.[1];
    const explain = client.logTail;
    await waitUntil('the Flink client', () => submitted() || !client.running(), { timeoutMs: 180_000, explain });
    const id = submitted();
    if (!id) throw new Error(`the Flink client submitted no application\n${explain()}`);
    return new YarnApplication(yarn, id, flink.jobJar);
  } finally {
    // The client would wait for RUNNING, which may never come, and on a gentler signal it kills the application.
    await client.stop('SIGKILL');
  }
}
