import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import {
  createServer,
  type IncomingHttpHeaders,
  type OutgoingHttpHeaders,
  type RequestListener,
  type Server,
} from 'node:http';
import { createServer as createTlsServer, type ServerOptions } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { TLSSocket } from 'node:tls';
import { onTestFinished, vi } from 'vitest';
import { scratchDirectory } from './exporter.ts';

export interface Seen {
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  /** The common name of the client's certificate. */
  readonly client?: string;
}

export interface Answer {
  readonly status?: number;
  readonly headers?: OutgoingHttpHeaders;
  /** Sent as JSON unless it is text. */
  readonly body?: unknown;
}

export interface StandIn {
  readonly url: string;
  readonly seen: Seen[];
  readonly server: Server;
  stop(): void;
}

export const NEVER = new Promise<Answer>(() => {});

/** A scripted server on loopback, which ends with the test. */
export async function standIn(
  answer: (request: Seen) => Answer | Promise<Answer>,
  tls?: ServerOptions,
): Promise<StandIn> {
  const seen: Seen[] = [];
  const listener: RequestListener = async ({ url = '', headers, socket }, response) => {
    const client = socket instanceof TLSSocket ? socket.getPeerCertificate().subject?.CN?.toString() : undefined;
    seen.push({ url, headers, client });
    const { status = 200, headers: replyHeaders, body = {} } = await answer({ url, headers, client });
    response.writeHead(status, replyHeaders).end(typeof body === 'string' ? body : JSON.stringify(body));
  };
  const server = tls ? createTlsServer(tls, listener) : createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  return { url: `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`, seen, server, stop };
}

/** An address on which a server of this test has just stopped listening. */
export async function closedAddress(): Promise<string> {
  const { url, stop } = await standIn(() => ({}));
  stop();
  return url;
}

export function fileWith(content: string | Buffer, name = 'file'): string {
  const file = join(scratchDirectory(), name);
  writeFileSync(file, content);
  return file;
}

/** Moves the monotonic clock on until the test ends. Timers are not affected. */
export function skipSeconds(seconds: number): void {
  const skipped = performance.now() + seconds * 1000 - realNow();
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => realNow() + skipped);
  onTestFinished(() => spy.mockRestore());
}

const realNow = performance.now.bind(performance);
