import type { IncomingHttpHeaders, IncomingMessage, RequestListener } from 'node:http';
import { createMetricFetcher, type MetricFetcher } from './flink/metric-replies.ts';
import { flinkReply } from './flink/routes.ts';
import { openPorts, type Port } from './ports.ts';
import { html, json, type Reply, send } from './reply.ts';
import type { Behaviour, ClusterSpec, YarnSpec } from './specs.ts';
import { applicationState } from './yarn/applications.ts';
import { proxyReply, proxyTarget } from './yarn/proxy.ts';
import { resourceManagerReply } from './yarn/routes.ts';

export interface SimulatedRequest {
  readonly at: number;
  readonly method: string;
  /** `yarn` is the ResourceManager's own API. The other two are ways to a JobManager. */
  readonly via: 'yarn' | 'proxy' | 'direct';
  /** The URL of the server that got it. */
  readonly origin: string;
  readonly cluster?: ClusterSpec;
  /** The path includes the query, and not the proxy's prefix. */
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
}

/** Returns a reply to send instead of the usual one, or undefined to leave it. */
export type Override = (request: SimulatedRequest, usual: () => Reply) => Reply | undefined;

export interface SimulatorOptions {
  readonly clusters: readonly ClusterSpec[];
  readonly now?: () => number;
  /** The default is one ResourceManager of Hadoop 3.3 with the capacity scheduler. */
  readonly yarn?: Partial<YarnSpec>;
  readonly logRequests?: boolean;
}

/** Where a method takes `cluster`, that is an application id, or the name of the latest cluster added under it. */
export interface Simulator {
  /** The first ResourceManager. */
  readonly yarnUrl: string;
  readonly yarnUrls: readonly string[];
  /** A loopback URL that refuses connections. */
  readonly refusingUrl: string;
  /** The list stays empty unless `logRequests` is set. The caller may clear it. */
  readonly requests: SimulatedRequest[];
  clusterUrl(cluster: string): string;
  spec(cluster: string): ClusterSpec;
  add(spec: ClusterSpec): Promise<void>;
  /** Swaps the spec with the same id. A changed `attempt` moves the cluster to a new port, and the old one refuses. */
  replace(spec: ClusterSpec): Promise<void>;
  update(cluster: string, changes: Partial<Omit<ClusterSpec, 'id'>>): Promise<void>;
  remove(cluster: string): Promise<void>;
  /** Sets how one ResourceManager behaves, or all of them without `index`. Its proxy behaves the same. */
  setYarn(behaviour: Behaviour, index?: number): Promise<void>;
  /** Makes the other ResourceManager the active one. */
  failover(): void;
  override(hook: Override | undefined): void;
  close(): Promise<void>;
}

interface Running {
  spec: ClusterSpec;
  url: string;
  port?: Port;
  readonly fetcher: MetricFetcher;
}

const BROKEN_YARN: Readonly<Record<Exclude<Behaviour, 'answers'>, Reply>> = {
  refuses: 'reset',
  hangs: 'hang',
  html: html('<h1>It works!</h1>'),
  unavailable: html('<h2>HTTP ERROR 503</h2>', 503),
  error: html('<h2>HTTP ERROR 500</h2>', 500),
};

export async function startSimulator(options: SimulatorOptions): Promise<Simulator> {
  const { now = Date.now } = options;
  const yarn: YarnSpec = { version: '3.3.6', scheduler: 'capacity', ...options.yarn };
  const ports = await openPorts();
  const deployments = new Map<string, Running>();
  const requests: SimulatedRequest[] = [];
  const managers: { port: Port; behaviour: Behaviour }[] = [];
  let active = 0;
  let hook: Override | undefined;

  type Routed = Pick<SimulatedRequest, 'via' | 'cluster' | 'path'> & { readonly usual: () => Reply };

  function listener(route: (message: IncomingMessage, path: string, at: number) => Routed): RequestListener {
    return (message, response) => {
      const { method = 'GET', url = '/', headers, socket } = message;
      const at = now();
      response.setHeader('date', new Date(at).toUTCString());
      try {
        const { via, cluster, path, usual } = route(message, url, at);
        const request = { at, method, via, origin: `http://127.0.0.1:${socket.localPort}`, cluster, path, headers };
        if (options.logRequests) requests.push(request);
        send(response, hook?.(request, usual) ?? (method === 'GET' ? usual() : json({ errors: ['GET only.'] }, 405)));
      } catch (error) {
        // A mistake in a spec or a hook should show in the reply, and not end the process that is being tested.
        if (response.headersSent) response.destroy();
        else send(response, json({ errors: [`The simulator failed: ${String(error)}`] }, 500));
      }
    };
  }

  function resourceManager(index: number): RequestListener {
    return listener((message, path, at) => {
      const behaviour = managers[index]?.behaviour ?? 'answers';
      const broken = behaviour === 'answers' ? undefined : BROKEN_YARN[behaviour];
      const scene = { yarn, deployments, activeUrl: managers[active]?.port.url ?? '', now: at };
      const proxied = proxyTarget(path);
      if (!proxied) {
        return { via: 'yarn', path, usual: () => broken ?? resourceManagerReply(scene, index === active, path) };
      }
      const running = deployments.get(proxied.id);
      const forward = (): Reply => (running ? flinkReply(running.spec, running.fetcher, proxied.target, at) : 'reset');
      const usual = (): Reply => broken ?? proxyReply(scene, proxied.id, message.headers.cookie, forward);
      return { via: 'proxy', cluster: running?.spec, path: proxied.target, usual };
    });
  }

  function jobManager(running: Running): RequestListener {
    return listener((_, path, at) => {
      const { spec, fetcher } = running;
      function usual(): Reply {
        if (applicationState(spec, at) === 'RUNNING') {
          return spec.firewall === 'hangs' ? 'hang' : flinkReply(spec, fetcher, path, at);
        }
        // An injected clock fires no timers, so the port of an ended application closes on its next request.
        if (isOver(spec, at)) setImmediate(() => running.port?.setListening(false));
        return 'reset';
      }
      return { via: 'direct', cluster: spec, path, usual };
    });
  }

  async function settlePort(running: Running): Promise<void> {
    const { spec } = running;
    // A fleet that is only reached through the proxy needs no ports.
    if (!running.port && spec.firewall === 'refuses') return;
    running.port ??= await ports.open(jobManager(running));
    running.url = running.port.url;
    await running.port.setListening(
      spec.behaviour !== 'refuses' && spec.firewall !== 'refuses' && !isOver(spec, now()),
    );
  }

  async function deploy(spec: ClusterSpec): Promise<void> {
    const running: Running = { spec, url: ports.refusingUrl, fetcher: createMetricFetcher() };
    await settlePort(running);
    deployments.set(spec.id, running);
  }

  function find(cluster: string): Running {
    const found = deployments.get(cluster) ?? [...deployments.values()].findLast(({ spec }) => spec.name === cluster);
    if (!found) throw new Error(`There is no simulated cluster ${cluster}`);
    return found;
  }

  async function add(spec: ClusterSpec): Promise<void> {
    if (deployments.has(spec.id)) throw new Error(`${spec.name} has the id of a cluster that exists: ${spec.id}`);
    await deploy(spec);
  }

  async function replace(spec: ClusterSpec): Promise<void> {
    const running = find(spec.id);
    if (spec.attempt === running.spec.attempt) {
      running.spec = spec;
      await settlePort(running);
    } else {
      await deploy(spec);
      await running.port?.setListening(false);
    }
  }

  try {
    for (const index of yarn.standby ? [0, 1] : [0]) {
      managers.push({ port: await ports.open(resourceManager(index)), behaviour: 'answers' });
    }
    for (const spec of options.clusters) await add(spec);
  } catch (error) {
    await ports.close();
    throw error;
  }
  const yarnUrls = managers.map(({ port }) => port.url);

  return {
    yarnUrl: yarnUrls[0] ?? '',
    yarnUrls,
    refusingUrl: ports.refusingUrl,
    requests,
    clusterUrl: (cluster) => find(cluster).url,
    spec: (cluster) => find(cluster).spec,
    add,
    replace,
    update: (cluster, changes) => replace({ ...find(cluster).spec, ...changes }),
    async remove(cluster) {
      const { spec, port } = find(cluster);
      deployments.delete(spec.id);
      await port?.setListening(false);
    },
    async setYarn(behaviour, index) {
      for (const manager of managers.filter((_, each) => (index ?? each) === each)) {
        manager.behaviour = behaviour;
        await manager.port.setListening(behaviour !== 'refuses');
      }
    },
    failover() {
      active = (active + 1) % managers.length;
    },
    override(next) {
      hook = next;
    },
    close: ports.close,
  };
}

function isOver(spec: ClusterSpec, now: number): boolean {
  return now >= Math.min(spec.end?.at ?? Infinity, spec.vanishesAt ?? Infinity);
}
