// The settings that standalone clusters and those on YARN share.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FlinkDistribution } from './flink-install.ts';
import type { FlinkConfig } from './job-spec.ts';

export function baseFlinkConfig(dir: string): FlinkConfig {
  mkdirSync(join(dir, 'tmp'), { recursive: true });
  return {
    'jobmanager.bind-host': '127.0.0.1',
    'taskmanager.bind-host': '127.0.0.1',
    'rest.bind-address': '127.0.0.1',
    'taskmanager.numberOfTaskSlots': 4,
    'taskmanager.memory.framework.heap.size': '64m',
    'taskmanager.memory.framework.off-heap.size': '128m',
    'taskmanager.memory.task.heap.size': '192m',
    'taskmanager.memory.task.off-heap.size': '0m',
    'taskmanager.memory.managed.size': '64m',
    'taskmanager.memory.network.min': '64m',
    'taskmanager.memory.network.max': '64m',
    'taskmanager.memory.jvm-metaspace.size': '192m',
    'taskmanager.memory.jvm-overhead.min': '64m',
    'taskmanager.memory.jvm-overhead.max': '64m',
    'taskmanager.network.sort-shuffle.min-buffers': 64,
    'execution.checkpointing.dir': `file://${dir}/checkpoints`,
    'execution.checkpointing.savepoint-dir': `file://${dir}/savepoints`,
    'io.tmp.dirs': join(dir, 'tmp'),
    'web.tmpdir': join(dir, 'tmp'),
    // The default of 10 s is missed when several JVMs start at once on two cores.
    'pekko.ask.timeout': '60 s',
  };
}

/** What Flink 1.9 and 1.12 call by other names. */
export function oldFlinkConfig(dir: string): FlinkConfig {
  return {
    'state.backend': 'filesystem',
    'state.checkpoints.dir': `file://${dir}/checkpoints`,
    'state.savepoints.dir': `file://${dir}/savepoints`,
    'taskmanager.memory.size': '64m',
    'taskmanager.network.memory.min': '64m',
    'taskmanager.network.memory.max': '64m',
    'akka.ask.timeout': '60 s',
    'cluster.registration.initial-timeout': 500,
    // Not the built-in default of 1.9, but what its flink-conf.yaml ships with.
    'jobmanager.execution.failover-strategy': 'region',
  };
}

const LOG4J = `rootLogger.level = INFO
rootLogger.appenderRef.console.ref = Console
appender.console.type = Console
appender.console.name = Console
appender.console.layout.type = PatternLayout
appender.console.layout.pattern = %d{HH:mm:ss,SSS} %-5p %c{1} - %m%n
`;

const LOG4J_1 = `log4j.rootLogger = INFO, console
log4j.appender.console = org.apache.log4j.ConsoleAppender
log4j.appender.console.layout = org.apache.log4j.PatternLayout
log4j.appender.console.layout.ConversionPattern = %d{HH:mm:ss,SSS} %-5p %c{1} - %m%n
`;

/** Writes Flink's config and logging files into `dir`, and returns the JVM options that name the latter. */
export function writeFlinkConfig(dir: string, flink: FlinkDistribution, config: FlinkConfig): string[] {
  // The older file only looks like YAML: quotes would become part of the value.
  const format = flink.configFile === 'config.yaml' ? JSON.stringify : String;
  const lines = Object.entries(config).map(([key, value]) => `${key}: ${format(value)}\n`);
  writeFileSync(join(dir, flink.configFile), lines.join(''));
  const logging = join(dir, 'log4j.properties');
  writeFileSync(logging, flink.log4j1 ? LOG4J_1 : LOG4J);
  return [`-Dlog4j.${flink.log4j1 ? 'configuration' : 'configurationFile'}=file:${logging}`];
}
