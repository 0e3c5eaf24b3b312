import type { Transport } from './client.ts';
import type { Reply } from './exchange.ts';

type Send = Transport['send'];

/** JobManagers come and go, so the set is bounded. Forgetting an origin costs one extra request. */
const MAX_ORIGINS = 50_000;

/**
 * YARN says where a JobManager listens, but not whether it speaks TLS. One that does answers http with a 301, and is
 * then asked by https on the same host and port, whatever address the 301 names.
 */
export function withHttpsUpgrade(send: Send): Send {
  const secure = new Set<string>();

  async function sendSecurely(...[endpoint, request]: Parameters<Send>): Promise<Reply> {
    try {
      return await send(endpoint, { ...request, origin: request.origin.replace('http:', 'https:') });
    } catch (error) {
      // The port may belong to another application by now.
      secure.delete(endpoint.origin);
      throw error;
    }
  }

  return async (endpoint, request) => {
    if (secure.has(endpoint.origin)) return sendSecurely(endpoint, request);
    const startedAt = performance.now();
    const reply = await send(endpoint, request);
    if (reply.status !== 301 || !String(reply.headers.location).startsWith('https:')) return reply;
    if (secure.size >= MAX_ORIGINS) secure.clear();
    secure.add(endpoint.origin);
    const timeoutMs = Math.max(0, Math.round(request.timeoutMs - (performance.now() - startedAt)));
    return sendSecurely(endpoint, { ...request, timeoutMs });
  };
}
