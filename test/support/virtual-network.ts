import type { Transport } from '../../src/http/client.ts';
import { OversizedReply, RequestError } from '../../src/model/request-error.ts';
import { createMetricFetcher, type MetricFetcher } from '../../src/simulator/flink/metric-replies.ts';
import { flinkReply } from '../../src/simulator/flink/routes.ts';
import type { Reply } from '../../src/simulator/reply.ts';
import type { ClusterSpec } from '../../src/simulator/specs.ts';
import { proxyTarget } from '../../src/simulator/yarn/proxy.ts';
import { resourceManagerReply } from '../../src/simulator/yarn/routes.ts';
import { virtualSleep } from './virtual-clock.ts';

// Real sockets cannot run on a virtual clock, so here the simulator's replies reach the exporter as function calls.
// A test file puts `virtualTransport` and `virtualSleep` in place with `vi.mock`.

export const YARN_URL = 'http://127.0.0.1:1';
const YARN = { version: '3.3.6', scheduler: 'capacity' } as const;

export interface VirtualRequest {
  readonly at: number;
  readonly cluster: string;
  readonly path: string;
}

export class VirtualNetwork {
  /** Those to the JobManagers. */
  readonly requests: VirtualRequest[] = [];
  /** A request for which this is true gets no answer. */
  hangs: (path: string) => boolean = () => false;
  readonly #deployments = new Map<string, { spec: ClusterSpec; url: string; fetcher: MetricFetcher }>();
  readonly #idByUrl = new Map<string, string>();
  readonly #latencyMs: number;

  constructor(clusters: readonly ClusterSpec[], latencyMs = 0) {
    this.#latencyMs = latencyMs;
    for (const spec of clusters) {
      const url = `http://127.0.0.1:${this.#deployments.size + 2}`;
      this.#deployments.set(spec.id, { spec, url, fetcher: createMetricFetcher() });
      this.#idByUrl.set(url, spec.id);
    }
    network = this;
  }

  send: Transport['send'] = async (_, { origin, path, maxBytes, timeoutMs }) => {
    if (this.hangs(path)) {
      await virtualSleep(timeoutMs);
      throw new RequestError({ cause: 'timeout', message: 'no complete answer' });
    }
    if (this.#latencyMs > 0) await virtualSleep(this.#latencyMs);
    const reply = this.#replyTo(origin, path);
    if (typeof reply !== 'object') throw new RequestError({ cause: 'refused', message: 'connection refused' });
    if (reply.body.length > maxBytes)
      throw new OversizedReply({ cause: 'not_flink', message: 'the answer is too large' });
    return { status: reply.status, headers: reply.headers ?? {}, body: Buffer.from(reply.body) };
  };

  #replyTo(origin: string, fullPath: string): Reply {
    const now = Date.now();
    const target = origin === YARN_URL ? proxyTarget(fullPath) : { id: this.#idByUrl.get(origin), target: fullPath };
    const scene = { yarn: YARN, deployments: this.#deployments, activeUrl: YARN_URL, now };
    if (!target) return resourceManagerReply(scene, true, fullPath);
    const running = this.#deployments.get(target.id ?? '');
    if (!running) return 'reset';
    this.requests.push({ at: now, cluster: running.spec.name, path: target.target });
    return flinkReply(running.spec, running.fetcher, target.target, now);
  }
}

let network: VirtualNetwork | undefined;

export function virtualTransport(): Transport {
  return { send: (endpoint, request) => (network as VirtualNetwork).send(endpoint, request), close: async () => {} };
}
