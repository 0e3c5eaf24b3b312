import type { OnRefused } from '../config/rotating.ts';
import type { SourceConfig } from '../config/source-schemas.ts';
import { UserError } from '../model/user-error.ts';
import type { Endpoint } from './client.ts';
import { openConnections, type Pace } from './connections.ts';
import { type Exchange, exchange, type Reply, type RequestHeaders } from './exchange.ts';
import { httpsFinder } from './https-finder.ts';
import { kerberosIdentity } from './kerberos.ts';
import { passwordOf, passwordSession } from './password-session.ts';
import type { Credentials, Session } from './session.ts';
import { spnegoSession } from './spnego-session.ts';

/** Connections and credentials. */
export interface Transport {
  send(endpoint: Endpoint, request: Exchange): Promise<Reply>;
  close(): Promise<void>;
}

/** Contacts nothing yet. Throws a `UserError` if a file or package that the source needs is unusable. */
export function createTransport(source: SourceConfig, pace: Pace, onRefused?: OnRefused): Transport {
  try {
    return transportFor(source, pace, onRefused);
  } catch (error) {
    throw error instanceof UserError ? new UserError(`Source "${source.name}": ${error.message}`) : error;
  }
}

function transportFor(source: SourceConfig, pace: Pace, onRefused?: OnRefused): Transport {
  const connections = openConnections(source, pace, onRefused);
  const sessionAt = sessionsOf(source, onRefused);
  const user = source.kind === 'yarn' && source.hadoop_user && `user.name=${encodeURIComponent(source.hadoop_user)}`;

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
function sessionsOf(source: SourceConfig, onRefused?: OnRefused): ((origin: string) => Session) | undefined {
  const password = passwordOf(source, onRefused);
  const identity = source.kind === 'yarn' && source.kerberos && kerberosIdentity(source.kerberos, onRefused);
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
