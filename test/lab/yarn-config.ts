// Hadoop's config files. An unsecured ResourceManager runs any command that it is sent, so every address is loopback.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from './net.ts';

export type HadoopConfig = Record<string, string | number | boolean>;

/** Two queues, so that one can be starved while applications still start in the other. */
export const QUEUES = ['default', 'scarce'] as const;
export type Queue = (typeof QUEUES)[number];

export function writeHadoopXml(confDir: string, file: string, config: HadoopConfig): void {
  const xmlText = (value: unknown) => String(value).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const properties = Object.entries(config).map(
    ([name, value]) => `  <property><name>${name}</name><value>${xmlText(value)}</value></property>\n`,
  );
  writeFileSync(
    join(confDir, file),
    `<?xml version="1.0"?>\n<configuration>\n${properties.join('')}</configuration>\n`,
  );
}

function prefixed(prefix: string, config: HadoopConfig): HadoopConfig {
  return Object.fromEntries(Object.entries(config).map(([key, value]) => [`${prefix}.${key}`, value]));
}

export const freeAddress = async () => `localhost:${await freePort()}`;

/** The addresses of one ResourceManager. `suffix` is its id in an HA pair, such as `.rm1`. */
export async function resourceManagerAddresses(suffix: string, webAddress: string): Promise<HadoopConfig> {
  return prefixed('yarn.resourcemanager', {
    [`hostname${suffix}`]: 'localhost',
    [`webapp.address${suffix}`]: webAddress,
    [`address${suffix}`]: await freeAddress(),
    [`scheduler.address${suffix}`]: await freeAddress(),
    [`resource-tracker.address${suffix}`]: await freeAddress(),
    [`admin.address${suffix}`]: await freeAddress(),
  });
}

/** Failover by hand needs no ZooKeeper. */
export const HA_CONFIG = prefixed('yarn.resourcemanager', {
  'ha.enabled': true,
  'ha.automatic-failover.enabled': false,
  'ha.rm-ids': 'rm1,rm2',
  'cluster-id': 'lab',
});

/**
 * On one host a process cannot tell which ResourceManager it is. A command-line option would not do: the web proxy
 * reads the files afresh, and fails without an id. It goes in core-site.xml, so that yarn-site.xml stays ordinary.
 */
export const HA_IDENTITY = { 'yarn.resourcemanager.ha.id': `\${env.LAB_RM_ID:-rm1}` };

export async function baseYarnSite(dir: string, classpath: string[]): Promise<HadoopConfig> {
  return {
    'yarn.application.classpath': classpath.join(','),
    'yarn.scheduler.minimum-allocation-mb': 64,
    'yarn.client.failover-sleep-base-ms': 500,
    'yarn.client.failover-sleep-max-ms': 500,
    ...prefixed('yarn.resourcemanager', {
      'am.max-attempts': 10,
      'connect.retry-interval.ms': 500,
      'nodemanagers.heartbeat-interval-ms': 200,
      'recovery.enabled': true,
      'fs.state-store.uri': `file://${dir}/state`,
      'work-preserving-recovery.scheduling-wait-ms': 1000,
    }),
    ...prefixed('yarn.nodemanager', {
      hostname: 'localhost',
      address: await freeAddress(),
      'localizer.address': await freeAddress(),
      'webapp.address': await freeAddress(),
      'resource.memory-mb': 16_384,
      'resource.cpu-vcores': 64,
      'vmem-check-enabled': false,
      'pmem-check-enabled': false,
      'disk-health-checker.max-disk-utilization-per-disk-percentage': 100,
      'local-dirs': join(dir, 'local'),
      'log-dirs': join(dir, 'logs'),
    }),
  };
}

/** A starved queue may use 1% of the cluster, which is less than any JobManager in it already holds. */
export function capacityScheduler(starved?: Queue): HadoopConfig {
  const config: HadoopConfig = { 'root.queues': QUEUES.join(','), 'maximum-am-resource-percent': 1 };
  for (const queue of QUEUES) {
    config[`root.${queue}.capacity`] = starved ? (queue === starved ? 1 : 99) : 50;
    config[`root.${queue}.maximum-capacity`] = queue === starved ? 1 : 100;
    config[`root.${queue}.user-limit-factor`] = 100;
  }
  return prefixed('yarn.scheduler.capacity', config);
}

/** SPNEGO on HTTP only. RPC stays unauthenticated, so submitting applications is the same as without it. */
export function spnegoConfig(dir: string, serviceKeytab: string, cookieSeconds = 36_000): HadoopConfig {
  const secretFile = join(dir, 'cookie-secret');
  writeFileSync(secretFile, crypto.randomUUID());
  return {
    'hadoop.http.filter.initializers': 'org.apache.hadoop.security.AuthenticationFilterInitializer',
    ...prefixed('hadoop.http.authentication', {
      type: 'kerberos',
      'kerberos.principal': '*',
      'kerberos.keytab': serviceKeytab,
      'kerberos.name.rules': 'DEFAULT',
      'signature.secret.file': secretFile,
      'token.validity': cookieSeconds,
    }),
  };
}

export const HADOOP_LOG4J = `log4j.rootLogger=INFO,console
log4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.layout=org.apache.log4j.PatternLayout
log4j.appender.console.layout.ConversionPattern=%d{HH:mm:ss,SSS} %-5p %c{1} - %m%n
`;
