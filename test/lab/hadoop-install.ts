// Hadoop has no package in the usual registries, but its daemons are ordinary Maven artifacts.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installOnce } from './install.ts';
import { run } from './process.ts';

export const HADOOP_VERSION = '3.4.1';

const ARTIFACTS = [
  'hadoop-yarn-server-resourcemanager',
  'hadoop-yarn-server-nodemanager',
  'hadoop-yarn-client',
  // The daemons expect these two to be provided, and Flink refers to the third.
  'hadoop-common',
  'hadoop-yarn-server-timelineservice',
  'hadoop-hdfs-client',
];

const dependency = (artifact: string) => `<dependency>
  <groupId>org.apache.hadoop</groupId><artifactId>${artifact}</artifactId><version>${HADOOP_VERSION}</version>
</dependency>`;

const POM = `<project>
<modelVersion>4.0.0</modelVersion><groupId>lab</groupId><artifactId>hadoop</artifactId><version>1</version>
<dependencies>${ARTIFACTS.map(dependency).join('\n')}</dependencies>
</project>`;

/** Returns the folder with Hadoop's jars. */
export async function installHadoop(): Promise<string> {
  const dir = await installOnce(`hadoop-${HADOOP_VERSION}`, async (cwd) => {
    writeFileSync(join(cwd, 'pom.xml'), POM);
    const args = ['-B', '-q', 'dependency:copy-dependencies', '-DoutputDirectory=lib', '-DincludeScope=runtime'];
    await run('mvn', args, { cwd, timeoutMs: 900_000 });
  });
  return join(dir, 'lib');
}
