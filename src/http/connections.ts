import { type ConnectionOptions, createSecureContext, DEFAULT_CIPHERS } from 'node:tls';
import { Dispatcher, ProxyAgent } from 'undici';
import { inlineOrFile } from '../files/named-file.ts';
import { checkCertificate, checkKeyPair } from '../files/pem.ts';
import { type OnReloadError, rotating } from '../files/rotating.ts';
import type { Seconds } from '../model/units.ts';
import { UserError } from '../model/user-error.ts';
import type { ClientConfig } from './client-config.ts';
import { ConnectionPool } from './connection-pool.ts';

export interface Timing {
  readonly interval: Seconds;
  readonly timeout: Seconds;
}

export interface Connections {
  /** Only a trusted endpoint is shown the client certificate. */
  to(trusted: boolean): Dispatcher;
  close(): Promise<void>;
}

interface Pems {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** The timeout is short, so that the next route is soon tried when a firewall drops packets. */
const CONNECT_TIMEOUT: Seconds = 4;
/** Up to Flink 2.2, AES128-SHA is the only suite offered by default, and some builds of Node leave it out. */
const CIPHERS = `${DEFAULT_CIPHERS}:AES128-SHA`;

export function openConnections(
  { tls_config: tls, proxy_url }: ClientConfig,
  timing: Timing,
  onReloadError?: OnReloadError,
): Connections {
  const open = new Set<Dispatcher>();

  function dispatcherWith(pems: Pems): Dispatcher {
    // A TLS context takes time and memory to build, and most clients never use TLS.
    if (!tls) return createDispatcher({ ciphers: CIPHERS }, proxy_url, timing);
    const options = { secureContext: contextOf(pems), servername: tls.server_name };
    return createDispatcher(
      tls.insecure_skip_verify ? { ...options, rejectUnauthorized: false } : options,
      proxy_url,
      timing,
    );
  }

  function replaceDispatchers(pems: Pems): Record<'anonymous' | 'identified', Dispatcher> {
    if (pems.ca) checkCertificate('tls_config.ca', pems.ca);
    if (pems.cert && pems.key) checkKeyPair('tls_config', pems.cert, pems.key);
    const anonymous = dispatcherWith({ ca: pems.ca });
    const identified = pems.cert ? dispatcherWith(pems) : anonymous;
    // Requests that are in flight get time to finish on their old connections.
    for (const old of open) setTimeout(() => old.destroy(), timing.timeout * 1000).unref();
    open.clear();
    open.add(anonymous).add(identified);
    return { anonymous, identified };
  }

  const readPems = (): Pems => ({
    ca: inlineOrFile('tls_config.ca', tls?.ca, tls?.ca_file),
    cert: inlineOrFile('tls_config.cert', tls?.cert, tls?.cert_file),
    key: inlineOrFile('tls_config.key', tls?.key, tls?.key_file),
  });
  const current = rotating(readPems, replaceDispatchers, onReloadError);
  return {
    to: (trusted) => (trusted ? current().identified : current().anonymous),
    close: async () => void (await Promise.all([...open].map((each) => each.destroy()))),
  };
}

/** Clients share this context, because one is costly to build and thousands of addresses may each have a client. */
let defaultContext: ConnectionOptions['secureContext'];

function contextOf(pems: Pems): ConnectionOptions['secureContext'] {
  if (!pems.ca && !pems.cert) {
    defaultContext ??= createSecureContext({ ciphers: CIPHERS });
    return defaultContext;
  }
  try {
    return createSecureContext({ ...pems, ciphers: CIPHERS });
  } catch (error) {
    throw new UserError(`tls_config: cannot be used: ${(error as Error).message}`);
  }
}

function createDispatcher(tls: ConnectionOptions, proxyUrl: string | undefined, timing: Timing): Dispatcher {
  const timeout = Math.min(CONNECT_TIMEOUT, timing.timeout) * 1000;
  const options = {
    keepAliveTimeout: (2 * timing.interval + timing.timeout) * 1000,
    headersTimeout: 0,
    bodyTimeout: 0,
  };
  const connect = { ...tls, timeout };
  if (proxyUrl === undefined) return new ConnectionPool(options, connect);
  const proxyTls = { secureContext: tls.secureContext, timeout };
  const tunnels = new ProxyAgent({ ...options, uri: proxyUrl, requestTls: connect, proxyTls });
  const proxy = new URL(proxyUrl);
  return proxy.protocol === 'http:' ? new ForwardProxy(proxy, new ConnectionPool(options, connect), tunnels) : tunnels;
}

/** Sends http requests whole, as curl and Prometheus do, because most proxies allow tunnels only for https. */
class ForwardProxy extends Dispatcher {
  readonly #origin: string;
  readonly #headers: Record<string, string> = {};
  readonly #plain: Dispatcher;
  readonly #tunnels: Dispatcher;

  constructor({ origin, username, password }: URL, plain: Dispatcher, tunnels: Dispatcher) {
    super();
    this.#origin = origin;
    this.#plain = plain;
    this.#tunnels = tunnels;
    if (username)
      this.#headers['proxy-authorization'] =
        `Basic ${Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64')}`;
  }

  override dispatch(request: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
    const origin = String(request.origin);
    if (origin.startsWith('https:')) return this.#tunnels.dispatch(request, handler);
    const host = origin.slice('http://'.length);
    const headers = { ...(request.headers as Record<string, string>), ...this.#headers, host };
    return this.#plain.dispatch({ ...request, origin: this.#origin, path: origin + request.path, headers }, handler);
  }

  override async destroy(): Promise<void> {
    await Promise.all([this.#plain.destroy(), this.#tunnels.destroy()]);
  }
}
