import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { readNamedFile, rotating } from '../config/rotating.ts';
import type { YarnSourceConfig } from '../config/source-schemas.ts';
import { UserError } from '../model/user-error.ts';

/** The part of the optional package `kerberos` that is used. */
interface Gss {
  readonly GSS_MECH_OID_SPNEGO: number;
  initializeClient(
    service: string,
    options: { mechOID: number; principal?: string },
  ): Promise<{ step(challenge: string): Promise<string> }>;
}

export interface KerberosIdentity {
  /** Changes when the keytab does. */
  version(): string;
  /** A SPNEGO token for `HTTP/host`, good for one request. Gives up without asking the KDC unless still `wanted`. */
  tokenFor(host: string, wanted: () => boolean): Promise<string>;
}

type Environment = Readonly<Record<'KRB5_CLIENT_KTNAME' | 'KRB5CCNAME', string | undefined>>;

const INHERITED: Environment = {
  KRB5_CLIENT_KTNAME: process.env.KRB5_CLIENT_KTNAME,
  KRB5CCNAME: process.env.KRB5CCNAME,
};
const KEYTAB_MAGIC = 0x05;

// The library takes its keytab and ticket cache from the environment, so all logins of the process take turns.
// That also keeps a KDC that hangs from using up the threads that look up host names.
let lastLogin: Promise<unknown> = Promise.resolve();

export function kerberosIdentity({ keytab, principal }: NonNullable<YarnSourceConfig['kerberos']>): KerberosIdentity {
  const environment = keytab === undefined ? () => INHERITED : keytabEnvironment(keytab, principal);
  const gss = loadGss();

  async function logIn(host: string): Promise<string> {
    enter(environment());
    const options = { mechOID: gss.GSS_MECH_OID_SPNEGO, ...(principal && { principal }) };
    return (await gss.initializeClient(`HTTP@${host}`, options)).step('');
  }

  return {
    version: () => environment().KRB5CCNAME ?? '',
    tokenFor(host, wanted) {
      const token = lastLogin.then(() => (wanted() ? logIn(host) : Promise.reject(new Error('given up'))));
      lastLogin = token.catch(() => {});
      return token;
    },
  };
}

/** Given a client keytab, MIT Kerberos gets and renews tickets by itself. They stay in memory, a cache for each key. */
function keytabEnvironment(keytab: string, principal = ''): () => Environment {
  function fingerprint(): string {
    const bytes = readNamedFile('kerberos.keytab', keytab);
    if (bytes[0] !== KEYTAB_MAGIC) throw new UserError(`kerberos.keytab: ${keytab} is not a keytab`);
    return createHash('sha256').update(bytes).update(principal).digest('hex').slice(0, 16);
  }
  return rotating(fingerprint, (id) => ({ KRB5_CLIENT_KTNAME: `FILE:${keytab}`, KRB5CCNAME: `MEMORY:${id}` }));
}

function enter(environment: Environment): void {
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
