import { Agent } from 'undici';
import type { SourceConfig } from '../config/source-schemas.ts';
import type { Seconds } from '../model/units.ts';
import type { Endpoint } from './client.ts';
import { type Exchange, exchange, type Reply } from './exchange.ts';

/** Connections and credentials. */
export interface Transport {
  send(endpoint: Endpoint, request: Omit<Exchange, 'headers'>): Promise<Reply>;
  close(): Promise<void>;
}

export interface Pace {
  readonly interval: Seconds;
  readonly timeout: Seconds;
}

/** Short, so that a firewall that drops packets soon gives way to the next route. */
const CONNECT_TIMEOUT: Seconds = 4;
const HEADERS = { accept: 'application/json', 'user-agent': 'flink-fleet-exporter' };

export function createTransport(_source: SourceConfig, { interval, timeout }: Pace): Transport {
  const agent = new Agent({
    keepAliveTimeout: (2 * interval + timeout) * 1000,
    headersTimeout: 0,
    bodyTimeout: 0,
    connect: { timeout: Math.min(CONNECT_TIMEOUT, timeout) * 1000 },
  });
  return {
    send: ({ cookie }, request) => exchange(agent, { ...request, headers: cookie ? { ...HEADERS, cookie } : HEADERS }),
    close: () => agent.destroy(),
  };
}
