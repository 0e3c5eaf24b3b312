import { dirname, resolve } from 'node:path';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { z } from 'zod';
import { inlineOrFile } from '../files/named-file.ts';
import { checkCertificate, checkKeyPair } from '../files/pem.ts';
import { UserError } from '../model/user-error.ts';
import { flag, list, oneOf, scalar, secret, section, strictSection, text } from './fields.ts';
import { atMostOne } from './source-schemas.ts';
import { readYamlFile } from './yaml-file.ts';

/** What each `client_auth_type` does about a client's certificate. */
const CLIENT_AUTH = {
  NoClientCert: { asked: false, required: false, verified: false },
  RequestClientCert: { asked: true, required: false, verified: false },
  RequireAnyClientCert: { asked: true, required: true, verified: false },
  VerifyClientCertIfGiven: { asked: true, required: false, verified: true },
  RequireAndVerifyClientCert: { asked: true, required: true, verified: true },
} as const;
type ClientAuthType = keyof typeof CLIENT_AUTH;

export interface ServerTls {
  readonly context: SecureContextOptions;
  readonly clientCertificate: (typeof CLIENT_AUTH)[ClientAuthType];
  /** If this list is not empty, a client's certificate has to have one of its names. */
  readonly allowedNames: readonly string[];
}

/** `--web.config.file`, in the format of Prometheus's exporter toolkit, with the files that it names read. */
export interface WebConfig {
  readonly tls?: ServerTls;
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** Bcrypt hashes by user name. */
  readonly users: Readonly<Record<string, string>>;
}

const VERSIONS = { TLS12: 'TLSv1.2', TLS13: 'TLSv1.3' } as const;

const notImplemented = z.never({ error: 'is not implemented; remove it' }).optional();
const header = text.refine((value) => /^[ -~]+$/.test(value), 'has to be one line of ASCII text').optional();

const bcryptHash = scalar((value) => {
  if (/^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z\d]{53}$/.test(value.trim())) return value.trim();
  throw new UserError('is not a bcrypt hash; make one with htpasswd -nBC 10 ""');
});

/** Translates a cipher suite from Go's name to OpenSSL's. */
const cipherSuite = scalar((value) => {
  const suite = /^TLS_ECDHE_(RSA|ECDSA)_WITH_(AES_128_GCM_SHA256|AES_256_GCM_SHA384|CHACHA20_POLY1305)(_SHA256)?$/;
  const [, signature, cipher] = suite.exec(value.trim()) ?? [];
  if (cipher) return `ECDHE-${signature}-${cipher.replace('AES_', 'AES').replaceAll('_', '-')}`;
  throw new UserError(`"${value}" is not implemented; use TLS_ECDHE suites with AES in GCM mode or CHACHA20_POLY1305`);
});

function tlsSchema(directory: string) {
  const file = scalar((value) => resolve(directory, value.trim())).optional();
  return section({
    cert: secret.optional(),
    cert_file: file,
    key: secret.optional(),
    key_file: file,
    client_ca: secret.optional(),
    client_ca_file: file,
    client_auth_type: oneOf(...(Object.keys(CLIENT_AUTH) as ClientAuthType[])).default('NoClientCert'),
    client_allowed_sans: list(text).default([]),
    min_version: oneOf('TLS12', 'TLS13').default('TLS12'),
    max_version: oneOf('TLS12', 'TLS13').default('TLS13'),
    cipher_suites: list(cipherSuite).default([]),
    curve_preferences: list(oneOf('CurveP256', 'CurveP384', 'CurveP521', 'X25519')).default([]),
    prefer_server_cipher_suites: flag.default(true),
  })
    .check(atMostOne('cert', 'cert_file'), atMostOne('key', 'key_file'), atMostOne('client_ca', 'client_ca_file'))
    .refine((tls) => tls.min_version <= tls.max_version, 'has a min_version above its max_version');
}

function webSchema(directory: string) {
  // A key without a value is an error here, because it is more likely bad indentation than a wish for no protection.
  return strictSection({
    tls_server_config: tlsSchema(directory).optional(),
    http_server_config: section({
      http2: flag.refine((on) => !on, 'is not implemented; remove it, or set it to false').optional(),
      headers: strictSection({
        'Content-Security-Policy': header,
        'Strict-Transport-Security': header,
        'X-Content-Type-Options': header,
        'X-Frame-Options': header,
        'X-XSS-Protection': header,
      }).default({}),
    }).prefault({}),
    basic_auth_users: z.record(z.string(), bcryptHash, { error: 'needs a section of user: hash' }).default({}),
    rate_limit: notImplemented,
  });
}

export function readWebConfig(file: string): WebConfig {
  const { tls_server_config, http_server_config, basic_auth_users } = readYamlFile(
    file,
    webSchema(dirname(resolve(file))),
  );
  try {
    const tls = tls_server_config && toServerTls(tls_server_config);
    return { tls, headers: http_server_config.headers, users: basic_auth_users };
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${file}: ${error.message}`) : error;
  }
}

function toServerTls(tls: z.output<ReturnType<typeof tlsSchema>>): ServerTls {
  const refuse = (reason: string): UserError => new UserError(`tls_server_config: ${reason}`);
  const cert = inlineOrFile('tls_server_config.cert', tls.cert, tls.cert_file);
  const key = inlineOrFile('tls_server_config.key', tls.key, tls.key_file);
  const ca = inlineOrFile('tls_server_config.client_ca', tls.client_ca, tls.client_ca_file);
  const clientCertificate = CLIENT_AUTH[tls.client_auth_type];
  if (!cert || !key) throw refuse('needs cert_file and key_file');
  if (clientCertificate.verified && !ca) throw refuse(`${tls.client_auth_type} needs client_ca_file`);
  // Anyone can make a certificate with any name, so these settings protect nothing unless it is verified.
  if (!clientCertificate.verified && (ca || tls.client_allowed_sans.length > 0)) {
    throw refuse('client_ca_file and client_allowed_sans need client_auth_type: RequireAndVerifyClientCert');
  }
  checkKeyPair('tls_server_config', cert, key);
  if (ca) checkCertificate('tls_server_config.client_ca', ca);
  const context = {
    cert,
    key,
    ca,
    minVersion: VERSIONS[tls.min_version],
    maxVersion: VERSIONS[tls.max_version],
    ciphers: tls.cipher_suites.join(':') || undefined,
    ecdhCurve: tls.curve_preferences.join(':').replaceAll('CurveP', 'P-') || undefined,
    honorCipherOrder: tls.prefer_server_cipher_suites,
  };
  try {
    createSecureContext(context);
  } catch (error) {
    throw refuse(`cannot be used: ${(error as Error).message}`);
  }
  return { context, clientCertificate, allowedNames: tls.client_allowed_sans };
}
