import { Server, type TLSSocket, type TlsOptions } from 'node:tls';
import type { FastifyInstance } from 'fastify';
import { readWebConfig, type WebConfig } from '../../config/web-config.ts';
import { rotating } from '../../files/rotating.ts';
import { UserError } from '../../model/user-error.ts';
import { acceptsClient } from './client-certificates.ts';
import { passwordChecker } from './passwords.ts';

/** Protects every route with TLS, client certificates and passwords. */
export interface WebAuth {
  readonly https?: TlsOptions;
  /** Call it before any route is added. */
  guard(server: FastifyInstance): void;
}

/** The file and its certificates are read again when they change. `onRefused` is called if a change is rejected. */
export function createWebAuth(file: string, onRefused: (error: UserError) => void): WebAuth {
  let inUse: WebConfig | undefined;
  let listener: Server | undefined;

  function applyConfig(config: WebConfig) {
    const change = inUse && changeNeedingRestart(inUse, config);
    if (change) throw new UserError(`${file}: ${change} takes a restart`);
    if (config.tls) listener?.setSecureContext(config.tls.context);
    inUse = config;
    return { ...config, checkLogin: passwordChecker(config.users) };
  }

  const current = rotating(() => readWebConfig(file), applyConfig, onRefused);
  const { tls: first } = current();
  return {
    https: first && {
      ...first.context,
      requestCert: first.clientCertificate.asked,
      rejectUnauthorized: first.clientCertificate.required && first.clientCertificate.verified,
    },
    guard(server) {
      // The config is reloaded before the handshake. Otherwise an expired certificate would block the request that
      // triggers its reload.
      if (server.server instanceof Server) listener = server.server.prependListener('connection', current);
      server.addHook('onRequest', async (request, reply) => {
        const { tls, headers, checkLogin } = current();
        reply.headers(headers);
        if (tls && !acceptsClient(tls, request.socket as TLSSocket)) {
          return reply.code(403).send('This needs a client certificate that the exporter accepts.\n');
        }
        const result = await checkLogin(request.headers.authorization);
        if (result === 'busy') return reply.code(429).header('retry-after', 1).send('Too many logins at once.\n');
        if (result === 'admitted') return;
        const challenge = 'Basic realm="flink-fleet-exporter", charset="UTF-8"';
        return reply.code(401).header('www-authenticate', challenge).send('Unauthorized.\n');
      });
    },
  };
}

function changeNeedingRestart(before: WebConfig, after: WebConfig): string | undefined {
  if (!before.tls !== !after.tls) return 'turning TLS on or off';
  if (before.tls?.clientCertificate !== after.tls?.clientCertificate) return 'changing client_auth_type';
  // A file is briefly empty while it is rewritten, and that must not turn authentication off.
  const hasUsers = ({ users }: WebConfig): boolean => Object.keys(users).length > 0;
  return hasUsers(before) && !hasUsers(after) ? 'removing the last user' : undefined;
}
