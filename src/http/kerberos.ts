import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { readNamedFile } from '../files/named-file.ts';
import { type OnReloadError, rotating } from '../files/rotating.ts';
import { UserError } from '../model/user-error.ts';
import { oneLine, shorten } from '../text/format.ts';
import type { KerberosConfig } from './client-config.ts';

/** The exporter uses only this part of the optional package `kerberos`. */
interface Gss {
  readonly GSS_MECH_OID_SPNEGO: number;
  initializeClient(
    service: string,
    options: { mechOID: number; principal?: string },
  ): Promise<{ step(challenge: string): Promise<string> }>;
}

export interface KerberosIdentity {
  /** The version changes when the keytab does. */
  version(): string;
  /** The next login from a keytab gets new tickets. */
  discardTickets(): void;
  /** Gets a SPNEGO token for `HTTP/host`, good for one request. The KDC is not asked if `wanted` has become false. */
  tokenFor(host: string, wanted: () => boolean): Promise<string>;
}

type Environment = Readonly<Record<'KRB5_CLIENT_KTNAME' | 'KRB5CCNAME', string | undefined>>;

const INHERITED: Environment = {
  KRB5_CLIENT_KTNAME: process.env.KRB5_CLIENT_KTNAME,
  KRB5CCNAME: process.env.KRB5CCNAME,
};
const KEYTAB_MAGIC = 0x05;
export const KDC_TOO_SLOW = 'the KDC did not answer in time';

// The library takes its keytab and ticket cache from the environment, so all logins of the process run one at a time.
// That also keeps a KDC that hangs from using up the threads that look up host names.
let lastLogin: Promise<unknown> = Promise.resolve();

export function kerberosIdentity(
  { keytab, principal }: KerberosConfig,
  onReloadError?: OnReloadError,
): KerberosIdentity {
  const version =
    keytab === undefined ? () => '' : rotating(() => fingerprintOf(keytab, principal), String, onReloadError);
  const gss = loadGss();
  let discarded = 0;

  /** Given a client keytab, MIT Kerberos gets and renews tickets by itself. Each key has its own cache in memory. */
  const environment = (): Environment =>
    keytab === undefined
      ? INHERITED
      : { KRB5_CLIENT_KTNAME: `FILE:${keytab}`, KRB5CCNAME: `MEMORY:${version()}-${discarded}` };

  async function logIn(host: string): Promise<string> {
    setEnvironment(environment());
    const options = { mechOID: gss.GSS_MECH_OID_SPNEGO, ...(principal && { principal }) };
    try {
      return await (await gss.initializeClient(`HTTP@${host}`, options)).step('');
    } catch (error) {
      throw new Error(reasonOf(error as Error, keytab));
    }
  }

  return {
    version,
    discardTickets: () => void discarded++,
    tokenFor(host, wanted) {
      const token = lastLogin.then(() => (wanted() ? logIn(host) : Promise.reject(new Error(KDC_TOO_SLOW))));
      lastLogin = token.catch(() => {});
      return token;
    },
  };
}

function fingerprintOf(keytab: string, principal = ''): string {
  const bytes = readNamedFile('kerberos.keytab', keytab);
  if (bytes[0] !== KEYTAB_MAGIC) throw new UserError(`kerberos.keytab: ${keytab} is not a keytab`);
  return createHash('sha256').update(bytes).update(principal).digest('hex').slice(0, 16);
}

/** GSSAPI gives a general message first. The useful one follows, unless SPNEGO has dropped it. */
function reasonOf({ message }: Error, keytab: string | undefined): string {
  if (!keytab && message.includes('cannot find mechanisms')) return 'the ticket cache is missing or has expired';
  return shorten(oneLine(message.replace(/^.*(may provide more information|unavailable or inaccessible): /, '')), 200);
}

function setEnvironment(environment: Environment): void {
  for (const [name, value] of Object.entries(environment)) {
    if (value === undefined) delete process.env[name];
    else if (process.env[name] !== value) process.env[name] = value;
  }
}

/** Unlike `import`, `require` also looks in NODE_PATH. */
function loadGss(): Gss {
  try {
    return createRequire(import.meta.url)('kerberos');
  } catch (error) {
    const reason = String((error as Error).message).split('\n', 1)[0];
    const state = reason === "Cannot find module 'kerberos'" ? 'is not installed' : `does not load (${reason})`;
    throw new UserError(
      `kerberos: needs the npm package "kerberos", which ${state}. Run "npm install kerberos@7" beside the exporter, ` +
        'or elsewhere with NODE_PATH set to that node_modules. Building it takes a C++ compiler, Python and libkrb5-dev.',
    );
  }
}
