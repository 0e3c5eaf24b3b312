import { once } from 'node:events';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import type { FastifyInstance } from 'fastify';
import { Renderer } from '../metrics/render.ts';
import type { Verdict } from '../model/verdict.ts';
import { type App, NOT_READY } from './app.ts';

const CONTENT_TYPE = 'text/plain; version=0.0.4; charset=utf-8';
const IN_FLIGHT_BYTES = 2 * 1024 ** 2;

export function metricsRoute(server: FastifyInstance, app: App): void {
  async function* exposition(verdict: Verdict): AsyncGenerator<Buffer> {
    for (const chunk of new Renderer().render(verdict, app.metricGroups())) {
      if (chunk.length > 0) yield chunk;
      await nextTurn();
    }
    yield Buffer.from(await app.ownMetrics());
  }

  const renderer = new Renderer();

  async function compress(verdict: Verdict): Promise<Buffer[]> {
    // Higher levels take twice the CPU time, and shrink the output by only an eighth.
    const gzip = createGzip({ level: 1, chunkSize: 256 * 1024 });
    const parts: Buffer[] = [];
    gzip.on('data', (part: Buffer) => parts.push(part));
    for (const chunk of renderer.render(verdict, app.metricGroups())) {
      if (chunk.length > 0) gzip.write(chunk, () => renderer.recycle(chunk));
      if (gzip.writableLength > IN_FLIGHT_BYTES) await once(gzip, 'drain');
      else await nextTurn();
    }
    gzip.end(await app.ownMetrics());
    await finished(gzip);
    return parts;
  }

  // Scrapes that overlap share one rendering.
  let pending: Promise<Buffer[]> | undefined;

  server.get('/metrics', async (request, reply) => {
    const verdict = app.verdict();
    if (!verdict) return reply.code(503).send(`${NOT_READY}\n`);
    reply.type(CONTENT_TYPE).header('vary', 'Accept-Encoding');
    if (!acceptsGzip(request.headers['accept-encoding']))
      return reply.send(Readable.from(exposition(verdict), { objectMode: false }));
    pending ??= compress(verdict).finally(() => {
      pending = undefined;
    });
    const parts = await pending;
    return reply.header('content-encoding', 'gzip').send(Readable.from(parts, { objectMode: false }));
  });
}

function acceptsGzip(header: string | undefined): boolean {
  return /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(header ?? '');
}
