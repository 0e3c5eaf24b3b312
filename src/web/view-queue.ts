import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';

const TIME_SLICE_MS = 10;

/**
 * Queues requests for pages and lists, and gives them at most half of the process's time. In an outage everyone
 * refreshes at once, and polls, probes and scrapes must continue. It applies to routes that are added afterwards.
 */
export function queueViews(server: FastifyInstance): void {
  const waiting: (() => void)[] = [];
  let serving = false;

  async function serve(): Promise<void> {
    serving = true;
    while (waiting.length > 0) {
      const startedAt = performance.now();
      while (waiting.length > 0 && performance.now() - startedAt < TIME_SLICE_MS) waiting.shift()?.();
      await sleep(performance.now() - startedAt);
    }
    serving = false;
  }

  // `proceed` runs the route's handler before it returns.
  server.addHook('preHandler', (_request, _reply, proceed) => {
    waiting.push(proceed);
    if (!serving) void serve();
  });
}
