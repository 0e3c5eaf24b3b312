import { createPrivateKey, X509Certificate } from 'node:crypto';
import { UserError } from '../model/user-error.ts';

// Node ignores a CA that it cannot parse, and reports a bad key in OpenSSL's words, so both are checked first.

export function checkCertificate(key: string, pem: string): X509Certificate {
  try {
    return new X509Certificate(pem);
  } catch {
    throw new UserError(`${key}: holds no PEM certificate (-----BEGIN CERTIFICATE-----)`);
  }
}

/** `section` is where the `cert` and `key` settings are. */
export function checkKeyPair(section: string, cert: string, key: string): void {
  const certificate = checkCertificate(`${section}.cert`, cert);
  if (key.includes('ENCRYPTED')) {
    throw new UserError(`${section}.key: has a passphrase; remove it with openssl pkey -in old.key -out new.key`);
  }
  let matches: boolean;
  try {
    matches = certificate.checkPrivateKey(createPrivateKey(key));
  } catch {
    throw new UserError(`${section}.key: holds no PEM private key (-----BEGIN PRIVATE KEY-----)`);
  }
  if (!matches) throw new UserError(`${section}.key: does not belong to the certificate`);
}
