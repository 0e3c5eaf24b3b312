import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';

const STINT_MS = 10;

/**
 * Pages and lists wait their turn, and get at most half of the process's time. In an outage everyone refreshes at once,
 * and the polls, probes and scrapes must go on. It holds for the routes that are added to `server` afterwards.
 */
export function queueViews(server: FastifyInstance): void {
  const waiting: (() => void)[] = [];
  let serving = false;

  async function serve(): Promise<void> {
    serving = true;
    while (waiting.length > 0) {
      const startedAt = performance.now();
      while (waiting.length > 0 && performance.now() - startedAt < STINT_MS) waiting.shift()?.();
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
