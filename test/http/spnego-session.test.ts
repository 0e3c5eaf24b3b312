// The order of requests. Real Kerberos is in test/real/secured-yarn.test.ts.
import { expect, test } from 'vitest';
import type { Reply } from '../../src/http/exchange.ts';
import type { Credentials } from '../../src/http/session.ts';
import { spnegoSession } from '../../src/http/spnego-session.ts';
import { skipSeconds } from '../support/stand-in.ts';
import { requestErrorOf } from './client-for.ts';

const reply = (status: number, headers = {}, body = ''): Reply => ({ status, headers, body: Buffer.from(body) });
const CHALLENGE = reply(401, { 'www-authenticate': 'Negotiate', 'set-cookie': 'hadoop.auth=; Path=/' }, '<html>');
const FOREVER = new Promise<never>(() => {});

/** Hadoop's authentication filter, in front of pages whose path says how they answer. */
function kerberized() {
  const world = {
    tokens: 0,
    discards: 0,
    epoch: 1,
    keytab: 'a',
    acceptsTokens: true,
    kdc: async (): Promise<void> => {},
  };
  const cookie = () => `hadoop.auth="u=me&e=${world.epoch}"`;
  async function serve(path: string, given: Credentials): Promise<Reply> {
    if (given.cookie !== cookie() && !given.authorization) return CHALLENGE;
    if (given.authorization && !world.acceptsTokens) return reply(403, {}, '<title>Clock skew too great</title>');
    if (path === '/hung') return FOREVER;
    return reply(path === '/forbidden' ? 403 : 200, given.authorization ? { 'set-cookie': `${cookie()}; Path=/` } : {});
  }
  const identity = {
    version: () => world.keytab,
    discardTickets: () => void world.discards++,
    async tokenFor() {
      world.tokens++;
      await world.kdc();
      return `token${world.tokens}`;
    },
  };
  const session = spnegoSession(identity, 'rm1');
  const get = (path = '/apps', ms = 5000) =>
    session({ origin: 'http://rm1', path, msLeft: () => ms, send: (given) => serve(path, given) });
  const many = () => Array.from({ length: 50 }, () => get());
  return { world, get, many };
}

test('many requests share one login, and one more when the cookie has expired', async () => {
  const { world, many } = kerberized();
  for (const [epoch, tokens] of [
    [1, 1],
    [1, 1],
    [2, 2],
  ] as const) {
    world.epoch = epoch;
    expect(new Set((await Promise.all(many())).map(({ status }) => status))).toEqual(new Set([200]));
    expect(world.tokens).toBe(tokens);
  }
});

test('a wrong keytab is auth, is tried ever more rarely, and a new one at once', async () => {
  const { world, get, many } = kerberized();
  world.kdc = () => Promise.reject(new Error('Preauthentication failed'));
  const tries: number[] = [];
  for (const seconds of [0, 1, 5, 6, 5]) {
    skipSeconds(seconds);
    for (const error of await Promise.all(many().map(requestErrorOf))) {
      expect(error).toEqual({
        cause: 'auth',
        url: 'http://rm1/apps',
        message: 'no Kerberos ticket for HTTP/rm1: Preauthentication failed',
      });
    }
    tries.push(world.tokens);
  }
  expect(tries).toEqual([1, 1, 2, 2, 3]);
  Object.assign(world, { keytab: 'b', kdc: async () => {} });
  expect((await get()).status).toBe(200);
});

test('a ticket that the server refuses is auth, with its reason, and is not offered again at once', async () => {
  const { world, get } = kerberized();
  world.acceptsTokens = false;
  await requestErrorOf(get());
  expect(await requestErrorOf(get())).toMatchObject({ cause: 'auth', message: expect.stringContaining('Clock skew') });
  expect(world).toMatchObject({ tokens: 1, discards: 1 });
});

test("a KDC that hangs costs no more than the request's deadline", async () => {
  const { world, get } = kerberized();
  world.kdc = () => FOREVER;
  expect(await requestErrorOf(get('/apps', 20))).toMatchObject({
    cause: 'auth',
    message: expect.stringContaining('KDC did not'),
  });
});

test('an application behind the proxy that hangs or refuses does not keep the others out', async () => {
  const { world, get } = kerberized();
  void get('/hung');
  expect((await get('/apps', 40)).status).toBe(200);
  expect((await get('/forbidden', 40)).status).toBe(403);
  world.epoch++;
  expect((await get('/apps', 40)).status).toBe(200);
});
