import { writeFileSync } from 'node:fs';
import { hashSync } from 'bcryptjs';
import { Agent, request } from 'undici';
import { describe, expect, onTestFinished, test } from 'vitest';
import { stringify } from 'yaml';
import { readWebConfig } from '../../src/config/web-config.ts';
import { parseConfig } from '../../src/runtime/config.ts';
import type { App } from '../../src/web/app.ts';
import { passwordChecker } from '../../src/web/auth/passwords.ts';
import { startServer } from '../../src/web/server.ts';
import { createAuthority } from '../support/certificates.ts';
import { fileWith, skipSeconds } from '../support/stand-in.ts';

const { ca, issue } = createAuthority();
const identity = issue('localhost');
// htpasswd writes the prefix $2y$.
const hash = (password: string) => hashSync(password, 4).replace('$2b$', '$2y$');
const basic_auth_users = { alice: hash('pä:ss') };
const basic = (login: string) => `Basic ${Buffer.from(login).toString('base64')}`;

async function serveWith(config: object) {
  const webConfigFile = fileWith(stringify(config));
  const errors: string[] = [];
  const app = {
    basePath: '/fleet',
    verdict: () => undefined,
    settings: () => parseConfig({}),
    url: () => '',
    onError: (error: Error) => errors.push(error.message),
  };
  const { url, close } = await startServer(app as unknown as App, { listenAddress: '127.0.0.1:0', webConfigFile });
  onTestFinished(close);

  async function ask({ path = '/-/healthy', method = 'GET', login = '', accept = '*/*', tls = {} } = {}) {
    const dispatcher = new Agent({ connect: { ca, ...tls } });
    const headers = { accept, ...(login && { authorization: basic(login) }) };
    return request(url + path, { method, dispatcher, headers }).finally(() => dispatcher.close());
  }
  return {
    url,
    errors,
    ask,
    status: (options?: Parameters<typeof ask>[0]) =>
      ask(options).then(
        ({ statusCode }) => statusCode,
        () => 'no connection',
      ),
    rewrite(content: string, file = webConfigFile) {
      writeFileSync(file, content);
      skipSeconds(2);
    },
  };
}

test.each(['/%zz', '/fleet/job%', '/%E0%A4?a=%20'])(
  '%s gives a browser a page, but only after a login',
  async (path) => {
    const { ask, status } = await serveWith({ basic_auth_users });
    const login = 'alice:pä:ss';
    const page = await ask({ path, login, accept: 'text/html' });
    expect([page.statusCode, await page.body.text()]).toEqual([404, expect.stringContaining('No such page')]);
    expect(await status({ path, accept: 'text/html' })).toBe(401);
    expect(await status({ path, login })).toBe(400);
  },
);

describe('passwords', () => {
  test('cover every route, known or not', async () => {
    const { status, ask } = await serveWith({
      basic_auth_users,
      http_server_config: { headers: { 'X-Frame-Options': 'deny' } },
    });
    for (const path of ['/', '/metrics', '/fleet/metrics', '/-/healthy', '/-/ready', '/api/v1/findings', '/nothing']) {
      expect(await status({ path }), path).toBe(401);
    }
    expect(await status({ path: '/-/reload', method: 'POST' })).toBe(401);
    for (const login of ['alice:wrong', 'bob:pä:ss', 'constructor:x', 'alice'])
      expect(await status({ login })).toBe(401);
    expect(await status({ login: 'alice:pä:ss' })).toBe(200);
    expect((await ask()).headers).toMatchObject({
      'www-authenticate': expect.stringMatching(/^Basic /),
      'x-frame-options': 'deny',
    });
  });

  test('change with the file, but a broken or empty file opens nothing', async () => {
    const { status, rewrite, errors } = await serveWith({ basic_auth_users });
    for (const content of ['', 'basic_auth_users: [']) {
      rewrite(content);
      expect([await status(), await status({ login: 'alice:pä:ss' })]).toEqual([401, 200]);
    }
    expect(errors).toEqual([expect.stringContaining('takes a restart'), expect.stringContaining('not valid YAML')]);
    rewrite(stringify({ basic_auth_users: { alice: hash('new') } }));
    expect([await status({ login: 'alice:pä:ss' }), await status({ login: 'alice:new' })]).toEqual([401, 200]);
  });

  test('a flood of guesses is turned away, and a known login still gets in', async () => {
    const checkLogin = passwordChecker(basic_auth_users);
    await checkLogin(basic('alice:pä:ss'));
    const guesses = Array.from({ length: 30 }, (_, nth) => checkLogin(basic(`alice:${nth}`)));
    expect(await checkLogin(basic('alice:pä:ss'))).toBe('admitted');
    expect(new Set(await Promise.all(guesses))).toEqual(new Set(['refused', 'busy']));
  });
});

describe('TLS', () => {
  test('a new certificate is served without a restart', async () => {
    const [cert_file, key_file] = [fileWith(identity.cert), fileWith(identity.key)];
    const { url, status, rewrite } = await serveWith({ tls_server_config: { cert_file, key_file } });
    expect([url.slice(0, 6), await status()]).toEqual(['https:', 200]);
    const next = createAuthority();
    const { cert, key } = next.issue('localhost');
    rewrite(cert, cert_file);
    expect(await status()).toBe(200);
    rewrite(key, key_file);
    expect([await status({ tls: { ca: next.ca } }), await status()]).toEqual([200, 'no connection']);
  });

  test('versions, suites and curves are limited as asked', async () => {
    const limits = {
      max_version: 'TLS12',
      cipher_suites: ['TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384'],
      curve_preferences: ['CurveP256'],
    };
    const { status } = await serveWith({ tls_server_config: { ...identity, ...limits } });
    expect(await status()).toBe(200);
    for (const tls of [
      { minVersion: 'TLSv1.3' },
      { ciphers: 'ECDHE-ECDSA-AES128-GCM-SHA256' },
      { ecdhCurve: 'X25519' },
    ]) {
      expect(await status({ tls })).toBe('no connection');
    }
  });

  const clients = [{}, createAuthority().issue('prometheus'), issue('other'), issue('prometheus')];
  test.each([
    ['RequestClientCert', {}, [true, true, true, true]],
    ['RequireAnyClientCert', {}, [false, true, true, true]],
    ['VerifyClientCertIfGiven', { client_ca: ca }, [true, false, true, true]],
    ['RequireAndVerifyClientCert', { client_ca: ca }, [false, false, true, true]],
    ['RequireAndVerifyClientCert', { client_ca: ca, client_allowed_sans: ['prometheus'] }, [false, false, false, true]],
  ])('%s, given no certificate, a foreign one and two of its CA (%#)', async (client_auth_type, more, admitted) => {
    const { status } = await serveWith({ tls_server_config: { ...identity, client_auth_type, ...more } });
    expect(await Promise.all(clients.map(async (tls) => (await status({ tls })) === 200))).toEqual(admitted);
  });
});

test.each([
  [{ rate_limit: { burst: 1 } }, 'rate_limit: is not implemented'],
  [{ http_server_config: { http2: true } }, 'http2: is not implemented'],
  [{ http_server_config: { headers: { Server: 'x' } } }, 'unknown key "Server"'],
  [{ basic_auth_user: {} }, 'did you mean "basic_auth_users"'],
  [{ basic_auth_users: { alice: 'hunter2' } }, 'basic_auth_users.alice: is not a bcrypt hash'],
  [{ basic_auth_users: { alice: null } }, 'basic_auth_users.alice: needs a value'],
  [{ basic_auth_users: null }, 'basic_auth_users: needs a section'],
  [{ tls_server_config: null }, 'tls_server_config: needs a section'],
  [{ tls_server_config: { cert: identity.cert } }, 'needs cert_file and key_file'],
  [{ tls_server_config: { ...identity, client_ca: ca } }, 'need client_auth_type'],
  [{ tls_server_config: { ...identity, client_auth_type: 'RequireAndVerifyClientCert' } }, 'needs client_ca_file'],
  [{ tls_server_config: { ...identity, cipher_suites: ['TLS_RSA_WITH_RC4_128_SHA'] } }, 'is not implemented'],
])('a web config that would not do what it says is refused (%#)', (config, message) => {
  const read = () => readWebConfig(fileWith(stringify(config)));
  expect(read).toThrow(message);
  expect(read).not.toThrow('hunter2');
});
