// A real Hadoop YARN: one or two ResourceManagers, a NodeManager and the web proxy.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FlinkJob } from './flink-job.ts';
import { installHadoop } from './hadoop-install.ts';
import { JAVA_17_ACCESS, javaHome, QUICK_JVM } from './java.ts';
import type { JobSpec } from './job-spec.ts';
import type { Kdc } from './kerberos.ts';
import { type Daemon, run, startDaemon, stopOnFailure, workDir } from './process.ts';
import type { YarnApplication, YarnHost } from './yarn-application.ts';
import * as conf from './yarn-config.ts';
import { guardContainers } from './yarn-containers.ts';
import { type DeployOptions, deployFlink } from './yarn-deploy.ts';

export interface YarnOptions {
  /** Two ResourceManagers, of which the first starts as the active one. */
  ha?: boolean;
  /** The web proxy as a process of its own, instead of inside the ResourceManager. */
  standaloneProxy?: boolean;
  /** Demands SPNEGO on every web endpoint. The KDC stays the caller's to stop. */
  spnego?: { kdc: Kdc; cookieSeconds?: number };
  yarnSite?: conf.HadoopConfig;
  coreSite?: conf.HadoopConfig;
}

export interface ResourceManager {
  id: string;
  url: string;
  daemon?: Daemon;
  kill(): Promise<void>;
  /** Starts it again after `kill`, with its applications. In an HA pair it comes back as a standby. */
  start(): Promise<void>;
}

export interface Yarn extends YarnHost {
  /** The first ResourceManager. */
  url: string;
  urls: string[];
  proxyUrl?: string;
  /** Holds yarn-site.xml. */
  confDir: string;
  classpath: string[];
  resourceManagers: ResourceManager[];
  active(): ResourceManager;
  /** Makes the other ResourceManager active. The one that was becomes a standby, or is killed. */
  failover(options?: { kill?: boolean }): Promise<void>;
  /** Application mode. Returns as soon as YARN has the application. */
  submit(job: JobSpec, options?: DeployOptions): Promise<YarnApplication>;
  /** Application mode. Returns when all tasks of the job run. */
  run(job: JobSpec, options?: DeployOptions): Promise<{ app: YarnApplication; job: FlinkJob }>;
  /** Returns when the session's JobManager answers. */
  startSession(options?: DeployOptions): Promise<YarnApplication>;
  stop(): Promise<void>;
}

const SERVER = 'org.apache.hadoop.yarn.server';

export async function startYarn(options: YarnOptions = {}): Promise<Yarn> {
  const { ha, spnego } = options;
  const [libDir, jdk] = await Promise.all([installHadoop(), javaHome()]);
  const dir = workDir('yarn');
  const confDir = join(dir, 'conf');
  for (const folder of ['conf', 'tmp']) mkdirSync(join(dir, folder));
  const classpath = [confDir, `${libDir}/*`];
  const java = join(jdk, 'bin/java');
  const jvm = [...QUICK_JVM, ...JAVA_17_ACCESS, '-Xmx384m', `-Djava.io.tmpdir=${dir}/tmp`, '-cp', classpath.join(':')];
  if (spnego) jvm.push(`-Djava.security.krb5.conf=${spnego.kdc.krb5Conf}`);
  // The lab has its own login, so that its requests do not depend on the short tickets of a test.
  const login = await spnego?.kdc.addClient(`lab-${crypto.randomUUID().slice(0, 8)}`);

  const daemons: Daemon[] = [];
  function startServer(name: string, mainClass: string, ownEnv = {}): Daemon {
    const env = { JAVA_HOME: jdk, ...ownEnv };
    const daemon = startDaemon(name, java, [...jvm, `${SERVER}.${mainClass}`], { dir, env });
    daemons.push(daemon);
    return daemon;
  }

  const admin = (...args: string[]) => run(java, [...jvm, 'org.apache.hadoop.yarn.client.cli.RMAdminCLI', ...args]);

  // Node's fetch cannot do SPNEGO.
  function curl(url: string, ...args: string[]): Promise<string> {
    const auth = login ? ['--negotiate', '--user', ':'] : [];
    return run('curl', [url, '-sS', '--noproxy', '*', '--max-time', '20', ...auth, ...args], { env: login?.env });
  }

  async function rest<T>(path: string, request?: { method: string; body: unknown }): Promise<T> {
    const url = new URL(path, active.url);
    const args = ['--fail-with-body', '-H', 'Accept: application/json'];
    if (request) {
      args.push('-X', request.method, '-H', 'Content-Type: application/json', '-d', JSON.stringify(request.body));
      if (!login) url.searchParams.set('user.name', 'flink');
    }
    return JSON.parse(await curl(url.href, ...args)) as T;
  }

  const yarnSite = { ...(await conf.baseYarnSite(dir, classpath)), ...(ha && conf.HA_CONFIG) };
  async function defineResourceManager(id: string): Promise<ResourceManager> {
    const address = await conf.freeAddress();
    Object.assign(yarnSite, await conf.resourceManagerAddresses(ha ? `.${id}` : '', address));
    const manager: ResourceManager = {
      id,
      url: `http://${address}`,
      kill: async () => manager.daemon?.stop(),
      async start() {
        manager.daemon = startServer(id, 'resourcemanager.ResourceManager', { LAB_RM_ID: id });
        const state = new RegExp(`"haState":"${ha ? 'STANDBY' : 'ACTIVE'}"`);
        const ready = async () => state.test(await curl(`${manager.url}/ws/v1/cluster/info`));
        await manager.daemon.waitUntil(`ResourceManager ${id} to answer`, ready);
      },
    };
    return manager;
  }
  let active = await defineResourceManager('rm1');
  const resourceManagers = ha ? [active, await defineResourceManager('rm2')] : [active];
  const proxyAddress = options.standaloneProxy ? await conf.freeAddress() : undefined;
  if (proxyAddress) yarnSite['yarn.web-proxy.address'] = proxyAddress;

  writeFileSync(join(confDir, 'log4j.properties'), conf.HADOOP_LOG4J);
  conf.writeHadoopXml(confDir, 'yarn-site.xml', { ...yarnSite, ...options.yarnSite });
  conf.writeHadoopXml(confDir, 'capacity-scheduler.xml', conf.capacityScheduler());
  conf.writeHadoopXml(confDir, 'core-site.xml', {
    'hadoop.tmp.dir': join(dir, 'tmp'),
    ...(ha && conf.HA_IDENTITY),
    ...(spnego && conf.spnegoConfig(dir, spnego.kdc.serviceKeytab, spnego.cookieSeconds)),
    ...options.coreSite,
  });

  async function shareCapacity(starved?: conf.Queue): Promise<void> {
    conf.writeHadoopXml(confDir, 'capacity-scheduler.xml', conf.capacityScheduler(starved));
    await admin('-refreshQueues');
  }

  const removeContainers = guardContainers(dir);
  const nodeManager = startServer('nodemanager', 'nodemanager.NodeManager');
  const waitForNode = () =>
    nodeManager.waitUntil('the NodeManager to register', async () => {
      const reply = await rest<{ clusterMetrics: { activeNodes: number } }>('/ws/v1/cluster/metrics');
      return reply.clusterMetrics.activeNodes === 1;
    });

  const yarn: Yarn = {
    dir,
    confDir,
    classpath,
    url: active.url,
    urls: resourceManagers.map((manager) => manager.url),
    proxyUrl: proxyAddress && `http://${proxyAddress}`,
    resourceManagers,
    active: () => active,
    rest,
    async starveQueue(queue) {
      await shareCapacity(queue);
      return () => shareCapacity();
    },
    async failover({ kill } = {}) {
      const next = resourceManagers.find((manager) => manager !== active);
      if (!next?.daemon?.running()) throw new Error('a failover needs `ha: true` and a running standby');
      if (kill || !active.daemon?.running()) await active.kill();
      else await admin('-transitionToStandby', active.id);
      // Without the flag, the command insists on hearing from the other one that it is not active.
      await admin('-transitionToActive', '--forceactive', next.id);
      active = next;
      await waitForNode();
    },
    submit: (job, deploy = {}) => deployFlink(yarn, job, deploy),
    async run(job, deploy) {
      const app = await yarn.submit(job, deploy);
      return { app, job: await (await app.job()).waitUntilRunning() };
    },
    async startSession(deploy = {}) {
      const app = await deployFlink(yarn, undefined, deploy);
      await app.flinkUrl();
      return app;
    },
    async stop() {
      await Promise.all(daemons.map((daemon) => daemon.stop()));
      await removeContainers();
    },
  };

  await stopOnFailure(yarn.stop, async () => {
    const proxy = yarn.proxyUrl ? startServer('proxy', 'webproxy.WebAppProxyServer') : undefined;
    await Promise.all(resourceManagers.map((manager) => manager.start()));
    if (ha) await admin('-transitionToActive', '--forceactive', active.id);
    await waitForNode();
    await proxy?.waitUntil('the web proxy to answer', () => curl(`${yarn.proxyUrl}/proxy/`, '--include'));
  });
  return yarn;
}
