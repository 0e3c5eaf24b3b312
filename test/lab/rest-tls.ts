import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Authority } from '../support/certificates.ts';
import { installDebian } from './debian.ts';
import { javaHome } from './java.ts';
import type { FlinkConfig } from './job-spec.ts';
import { run, workDir } from './process.ts';

/** Flink settings for REST over TLS with Flink's default cipher. With `mutual`, clients need a certificate too. */
export async function restTlsConfig(authority: Authority, { mutual = false } = {}): Promise<FlinkConfig> {
  await installDebian(['openssl']);
  const cwd = workDir('rest-tls');
  const password = crypto.randomUUID();
  const { cert, key } = authority.issue('localhost', { rsa: true });
  writeFileSync(join(cwd, 'server.pem'), cert + key);
  writeFileSync(join(cwd, 'ca.pem'), authority.ca);
  await run('openssl', ['pkcs12', '-export', '-in', 'server.pem', '-out', 'keys.p12', '-passout', `pass:${password}`], {
    cwd,
  });
  const trust = ['-importcert', '-noprompt', '-file', 'ca.pem', '-keystore', 'trust.p12', '-storepass', password];
  await run(join(await javaHome(), 'bin/keytool'), trust, { cwd });
  return {
    'security.ssl.rest.enabled': true,
    'security.ssl.rest.authentication-enabled': mutual,
    'security.ssl.rest.keystore': join(cwd, 'keys.p12'),
    'security.ssl.rest.keystore-password': password,
    'security.ssl.rest.key-password': password,
    'security.ssl.rest.truststore': join(cwd, 'trust.p12'),
    'security.ssl.rest.truststore-password': password,
  };
}
