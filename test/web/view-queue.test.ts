import fastify from 'fastify';
import { expect, test } from 'vitest';
import { queueViews } from '../../src/web/view-queue.ts';

test('a crowd of slow views lets other work run between any two, and a view that throws holds up none', async () => {
  const events: string[] = [];
  const server = fastify();
  queueViews(server);
  server.get('/slow', () => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 15);
    events.push('view');
    setImmediate(() => events.push('poll'));
    return 'page';
  });
  server.get('/broken', () => {
    throw new Error('bug');
  });
  const replies = await Promise.all(['/slow', '/slow', '/broken', '/slow', '/slow'].map((url) => server.inject(url)));
  expect(replies.map(({ statusCode }) => statusCode)).toEqual([200, 200, 500, 200, 200]);
  expect(events.slice(0, 7).join(' ')).toBe('view poll view poll view poll view');
});
