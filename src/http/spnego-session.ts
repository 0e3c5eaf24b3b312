import { RequestError } from '../model/request-error.ts';
import { CookieJar } from './cookie-jar.ts';
import { type Reply, urlOf } from './exchange.ts';
import { describeReply } from './json-reply.ts';
import { KDC_TOO_SLOW, type KerberosIdentity } from './kerberos.ts';
import { type Attempt, isRefusal, type Session } from './session.ts';

/** The request that logs in may be one to a hung JobManager behind the proxy, so the others wait only this long. */
const MAX_LOGIN_WAIT_MS = 1000;
const FIRST_PAUSE_MS = 5000;
const MAX_PAUSE_MS = 60_000;

interface FailedLogin {
  readonly message: string;
  readonly identity: string;
  readonly at: number;
  readonly pauseMs: number;
}

/**
 * Logs in with Kerberos when the server asks for it, and then uses the session cookie. A request first goes out with
 * the cookie. If the server asks for a login while another request is logging in, it waits briefly and tries that one's
 * cookie. Only then does it log in by itself.
 */
export function spnegoSession(identity: KerberosIdentity, host: string): Session {
  const jar = new CookieJar();
  let pendingLogin: Promise<unknown> | undefined;
  let failed: FailedLogin | undefined;

  /**
   * After a refused or failed login, logins pause for a while or until the keytab changes. Each try loads the KDC, and
   * may lock the account.
   */
  const pausedBy = (): FailedLogin | undefined =>
    failed?.identity === identity.version() && performance.now() - failed.at < failed.pauseMs ? failed : undefined;

  function fail(attempt: Attempt, message: string): RequestError {
    const pauseMs = Math.min(MAX_PAUSE_MS, failed ? 2 * failed.pauseMs : FIRST_PAUSE_MS);
    failed = pausedBy() ?? { message, identity: identity.version(), at: performance.now(), pauseMs };
    return new RequestError({ cause: 'auth', message: failed.message, url: urlOf(attempt) });
  }

  async function logIn(attempt: Attempt): Promise<Reply> {
    const paused = pausedBy();
    if (paused) throw fail(attempt, paused.message);
    const noTicket = (reason: string) => fail(attempt, `no Kerberos ticket for HTTP/${host}: ${reason}`);
    const asked = identity
      .tokenFor(host, () => attempt.msLeft() > 0 && !pausedBy())
      .catch((error: Error) => Promise.reject(noTicket(error.message)));
    const token = await within(attempt.msLeft(), asked);
    if (token === undefined) throw noTicket(KDC_TOO_SLOW);
    const reply = await attempt.send({ authorization: `Negotiate ${token}` });
    // A refusal that sets a cookie is about this one page, and the login itself has worked.
    if (!jar.take(reply.headers) && isRefusal(reply)) {
      // The server may have a new key, and the old ticket would be offered until it expires.
      if (!failed) identity.discardTickets();
      throw fail(attempt, `the server refused the Kerberos ticket with ${describeReply(reply)[1]}`);
    }
    failed = undefined;
    return reply;
  }

  return async (attempt) => {
    const cookie = jar.headerFor(attempt.path);
    let reply = await attempt.send({ cookie });
    if (!wantsLogin(reply, cookie)) return reply;

    if (pendingLogin) await within(Math.min(MAX_LOGIN_WAIT_MS, attempt.msLeft() / 2), pendingLogin);
    const fresh = jar.headerFor(attempt.path);
    if (fresh !== undefined && fresh !== cookie) {
      reply = await attempt.send({ cookie: fresh });
      if (!wantsLogin(reply, fresh)) return reply;
    }

    const login = logIn(attempt);
    const ended = (): void => {
      pendingLogin = undefined;
    };
    pendingLogin ??= login.then(ended, ended);
    return login;
  };
}

/** Some gateways answer a stale cookie with 403. */
function wantsLogin({ status, headers }: Reply, cookie: string | undefined): boolean {
  if (status === 401) return cookie !== undefined || /\bnegotiate\b/i.test(String(headers['www-authenticate']));
  return status === 403 && cookie !== undefined;
}

/** Resolves to `undefined` if `work` takes longer than `ms`. */
function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), ms);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
