import type { Socket } from 'node:net';
import { networkInterfaces } from 'node:os';
import fastify, { type FastifyError } from 'fastify';
import { UserError } from '../model/user-error.ts';
import { adminRoutes } from './admin-routes.ts';
import { apiRoutes } from './api-routes.ts';
import type { App } from './app.ts';
import { archiveRoutes } from './archive-routes.ts';
import { createWebAuth } from './auth/web-auth.ts';
import { incidentRoutes } from './incident-routes.ts';
import { lifecycleRoutes } from './lifecycle-routes.ts';
import { metricsRoute } from './metrics-route.ts';
import { pageRoutes } from './pages/routes.ts';
import { queueViews } from './view-queue.ts';

export interface ServerOptions {
  /** The address is `host:port`, or `:port` for every interface. */
  readonly listenAddress: string;
  readonly webConfigFile?: string;
  /** This is called when the web config changes to one that cannot be used. */
  readonly onRefused?: (error: unknown) => void;
  readonly onConnection?: (socket: Socket) => void;
}

export interface Server {
  readonly url: string;
  close(): Promise<void>;
}

/** A client that neither sends nor reads for this long is disconnected, which frees its reply and its descriptor. */
const SILENCE_MS = 120_000;

function parseListenAddress(address: string): { host: string; port: number } {
  const [, host, port] = /^(?:https?:\/\/)?\[?(.*?)\]?:(\d{1,5})\/?$/.exec(address.trim()) ?? [];
  if (host === undefined || Number(port) > 65_535) {
    throw new UserError(`--web.listen-address: "${address}" is not host:port; write it like 127.0.0.1:10449 or :10449`);
  }
  return { host: host || everyInterface(), port: Number(port) };
}

/** `::` accepts IPv4 too, but cannot be bound on a host without IPv6. */
function everyInterface(): string {
  const addresses = Object.values(networkInterfaces()).flat();
  return addresses.some((each) => each?.family === 'IPv6') ? '::' : '0.0.0.0';
}

export async function startServer(app: App, options: ServerOptions): Promise<Server> {
  const { host, port } = parseListenAddress(options.listenAddress);
  const auth =
    options.webConfigFile === undefined
      ? undefined
      : createWebAuth(options.webConfigFile, options.onRefused ?? app.onError);
  const server = fastify({
    ...(auth?.https && { https: auth.https }),
    forceCloseConnections: true,
    connectionTimeout: SILENCE_MS,
    routerOptions: { maxParamLength: 1024 },
    // Routes answer with and without the prefix, so a proxy in front may strip it or not.
    rewriteUrl: ({ url = '/', headers }) =>
      withoutPrefix(headers.accept?.includes('text/html') ? withDecodablePath(url) : url, app.basePath),
  });
  if (options.onConnection) server.server.on('connection', options.onConnection);
  auth?.guard(server);
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', (_request, _body, done) => done(null));
  server.setErrorHandler((error: FastifyError, _, reply) => {
    const status = error instanceof UserError ? 400 : (error.statusCode ?? 500);
    if (status >= 500) app.onError(error);
    return reply
      .code(status)
      .send({ error: status >= 500 ? "Internal error. The exporter's log has the cause." : error.message });
  });
  for (const routes of [metricsRoute, lifecycleRoutes, adminRoutes]) routes(server, app);
  server.register(async (views) => {
    queueViews(views);
    for (const routes of [apiRoutes, archiveRoutes, incidentRoutes, pageRoutes]) routes(views, app);
  });

  // For `localhost` Fastify starts a second server, which would keep its first certificate.
  const address = { host: auth?.https && host === 'localhost' ? '127.0.0.1' : host, port };
  const url = await server.listen(address).catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === 'EADDRINUSE' ? 'another process listens there' : error.message;
    throw new UserError(`Cannot listen on ${options.listenAddress}: ${reason}. Choose another --web.listen-address.`);
  });
  return { url, close: () => server.close() };
}

function withoutPrefix(url: string, prefix: string): string {
  if (!prefix || !url.startsWith(prefix)) return url;
  const rest = url.slice(prefix.length);
  return rest.startsWith('/') ? rest : rest === '' || rest.startsWith('?') ? `/${rest}` : url;
}

/**
 * Fastify refuses a path such as `/%zz` with JSON. Once it is escaped, a browser gets the page for an unknown address.
 * Fastify's `frameworkErrors` could send a page too, but it runs before the login is checked.
 */
function withDecodablePath(url: string): string {
  return url.replace(/^[^?#]*/, (path) => {
    try {
      decodeURI(path);
      return path;
    } catch {
      return path.replaceAll('%', '%25');
    }
  });
}
