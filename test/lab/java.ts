import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { run } from './process.ts';

/** The lab's JVMs live for minutes and share few cores, so start-up time counts and peak speed does not. */
export const QUICK_JVM = [
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  '-XX:-UsePerfData',
  '-XX:+UnlockDiagnosticVMOptions',
  '-XX:-BytecodeVerificationRemote',
  '-Djava.net.preferIPv4Stack=true',
];

/** What Flink and Hadoop reach into on Java 17. */
export const JAVA_17_ACCESS = [
  ...['sun.net.util', 'sun.net.dns'].map((name) => `--add-exports=java.base/${name}=ALL-UNNAMED`),
  '--add-exports=java.rmi/sun.rmi.registry=ALL-UNNAMED',
  '--add-exports=java.security.jgss/sun.security.krb5=ALL-UNNAMED',
  ...[
    'java.lang',
    'java.lang.reflect',
    'java.io',
    'java.net',
    'java.nio',
    'java.text',
    'java.time',
    'java.util',
    'java.util.concurrent',
    'java.util.concurrent.atomic',
    'java.util.concurrent.locks',
    'sun.nio.ch',
  ].map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
];

/** A JDK 17: `$FLINK_FLEET_LAB_JAVA_HOME`, or the one whose javac is on the PATH. */
export async function javaHome(): Promise<string> {
  if (process.env.FLINK_FLEET_LAB_JAVA_HOME) return process.env.FLINK_FLEET_LAB_JAVA_HOME;
  const javac = await run('sh', ['-c', 'command -v javac || { echo "the lab needs a JDK 17" >&2; exit 1; }']);
  return dirname(dirname(realpathSync(javac.trim())));
}
