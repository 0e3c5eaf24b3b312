import type { OnRefused } from '../files/rotating.ts';
import type { Endpoint, Transport } from './client.ts';
import type { ClientConfig } from './client-config.ts';
import { openConnections, type Pace } from './connections.ts';
import { type Exchange, exchange, type Reply, type RequestHeaders } from './exchange.ts';
import { httpsFinder } from './https-finder.ts';
import { kerberosIdentity } from './kerberos.ts';
import { passwordOf, passwordSession } from './password-session.ts';
import type { Credentials, Session } from './session.ts';
import { spnegoSession } from './spnego-session.ts';

/** Contacts nothing yet. Throws a `UserError` if a file or package that the config needs is unusable. */
export function createTransport(config: ClientConfig, pace: Pace, onRefused?: OnRefused): Transport {
  const connections = openConnections(config, pace, onRefused);
  const sessionAt = sessionsOf(config, onRefused);
  const user = config.hadoop_user && `user.name=${encodeURIComponent(config.hadoop_user)}`;

  const sendPlainly: Transport['send'] = (endpoint, request) =>
    exchange(connections.to(endpoint.trusted), request, headersWith(endpoint, {}));
  const sendToDiscovered = httpsFinder(sendPlainly);

  function sendInSession(session: Session, endpoint: Endpoint, request: Exchange): Promise<Reply> {
    const deadline = performance.now() + request.timeoutMs;
    const msLeft = (): number => Math.max(0, Math.round(deadline - performance.now()));
    const send = (credentials: Credentials): Promise<Reply> =>
      exchange(connections.to(true), { ...request, timeoutMs: msLeft() }, headersWith(endpoint, credentials));
    return session({ origin: request.origin, path: request.path, msLeft, send });
  }

  return {
    send(endpoint, given) {
      if (!endpoint.trusted) return sendToDiscovered(endpoint, given);
      const request = user ? withQuery(given, user) : given;
      return sessionAt ? sendInSession(sessionAt(endpoint.origin), endpoint, request) : sendPlainly(endpoint, request);
    },
    close: connections.close,
  };
}

/** Each origin has a login of its own, so that no host sees another's cookie. */
function sessionsOf(config: ClientConfig, onRefused?: OnRefused): ((origin: string) => Session) | undefined {
  const password = passwordOf(config, onRefused);
  const identity = config.kerberos && kerberosIdentity(config.kerberos, onRefused);
  const open = identity
    ? (origin: string) => spnegoSession(identity, new URL(origin).hostname)
    : password && (() => passwordSession(password));
  if (!open) return undefined;
  const sessions = new Map<string, Session>();
  return (origin) => {
    const session = sessions.get(origin) ?? open(origin);
    sessions.set(origin, session);
    return session;
  };
}

function headersWith(endpoint: Endpoint, { authorization, cookie }: Credentials): RequestHeaders {
  const cookies = cookie && endpoint.cookie ? `${cookie}; ${endpoint.cookie}` : cookie || endpoint.cookie;
  // undici leaves out what is undefined.
  return { accept: 'application/json', 'user-agent': 'flink-fleet-exporter', authorization, cookie: cookies };
}

function withQuery(request: Exchange, parameter: string): Exchange {
  return { ...request, path: `${request.path}${request.path.includes('?') ? '&' : '?'}${parameter}` };
}
