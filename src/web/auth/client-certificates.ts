import type { TLSSocket } from 'node:tls';
import type { ServerTls } from '../../config/web-config.ts';

export function acceptsClient({ clientCertificate, allowedNames }: ServerTls, socket: TLSSocket): boolean {
  if (!clientCertificate.asked) return true;
  const certificate = socket.getPeerCertificate();
  // Node calls a resumed session authorized even if it never had a certificate, so presence is checked first.
  if (!certificate?.raw) return !clientCertificate.required && allowedNames.length === 0;
  if (clientCertificate.verified && !socket.authorized) return false;
  return allowedNames.length === 0 || namesIn(certificate.subjectaltname).some((name) => allowedNames.includes(name));
}

/** Node escapes a comma inside a name, so splitting is safe. */
function namesIn(subjectAltName = ''): string[] {
  return subjectAltName.split(', ').flatMap((entry) => /^(?:DNS|IP Address|URI|email):(.+)$/.exec(entry)?.[1] ?? []);
}
