import { expect, test } from 'vitest';
import { networkError } from '../../src/http/network-errors.ts';
import { describeRequestError } from '../../src/problems/common/request-errors.ts';
import { createAuthority } from '../support/certificates.ts';
import { type Answer, closedAddress, NEVER, standIn } from '../support/stand-in.ts';
import { START, SteppedWatch } from '../support/stepped-watch.ts';

const { ca, issue } = createAuthority();
const empty = () => ({});
const answering = async (answer: Answer) => ({ urls: (await standIn(() => answer)).url });
const asking = (scheme: string) => answering({ status: 401, headers: { 'www-authenticate': scheme } });

test.each<[string, () => Promise<{ urls: string; proxy_url?: string }>, string]>([
  ['Connecting: connection refused', async () => ({ urls: await closedAddress() }), 'the port is right'],
  [
    'Connecting: connection refused by the proxy',
    async () => ({ ...(await answering({})), proxy_url: await closedAddress() }),
    'proxy_url',
  ],
  [
    'Connecting: the server closed',
    async () => ({ urls: (await standIn(empty, issue('rm'))).url.replace('https', 'http') }),
    'write https://',
  ],
  [
    'The TLS handshake: the server does not speak TLS',
    async () => ({ urls: (await standIn(empty)).url.replace('http', 'https') }),
    'Write http://',
  ],
  ['The TLS handshake: unable to verify', async () => ({ urls: (await standIn(empty, issue('rm'))).url }), 'ca_file'],
  [
    'The TLS handshake: the certificate does not match',
    async () => ({ urls: (await standIn(empty, issue('rm', { loopback: false }))).url, tls_config: { ca } }),
    'server_name',
  ],
  ['Logging in: HTTP 401, the server asks for Negotiate', () => asking('Negotiate'), '`kerberos`'],
  ['Logging in: HTTP 401, the server asks for BASIC', () => asking('BASIC realm="application"'), 'user and password'],
  ['Logging in: HTTP 401, the server asks for PseudoAuth', () => asking('PseudoAuth'), "source's `hadoop_user`"],
  ['Logging in: HTTP 407', () => answering({ status: 407 }), 'proxy_url'],
  [
    'Reading the answer: the answer is HTML, not JSON: Sign in',
    () => answering({ body: '<title>Sign in</title>' }),
    'login page',
  ],
  ['The request: HTTP 502', () => answering({ status: 502 }), "server's log"],
  ['The request: this ResourceManager is a standby', () => answering({ status: 307 }), 'every ResourceManager'],
  ['Waiting for an answer: no', async () => ({ urls: (await standIn(() => NEVER)).url }), 'frozen'],
])('check says "%s", where, and what to try', async (expected, setUp, advice) => {
  const yarn = await setUp();
  const poll = { timeout: expected.startsWith('Waiting') ? '50ms' : '20s' };
  const watch = new SteppedWatch({ yarn, poll }, { ms: START }, { once: true });
  await watch.sweep();
  const summary = expected.replace(':', ` failed at ${yarn.urls}/ws/v1/cluster/apps:`);
  expect(watch.findings()).toMatchObject([
    { summary: expect.stringContaining(summary), advice: expect.stringContaining(advice) },
  ]);
});

test.each([
  ['rm', 'the host name'],
  ['squid', "the proxy's host name"],
])('a failed look-up of %s blames %s', (hostname, blamed) => {
  const error = networkError(
    Object.assign(new Error('getaddrinfo'), { code: 'ENOTFOUND', hostname }),
    'http://rm:8088',
  );
  expect(describeRequestError(error)).toBe(
    `Looking up the host name failed at http://rm:8088: ${blamed} is unknown (ENOTFOUND).`,
  );
});
