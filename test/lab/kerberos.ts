// A real MIT Kerberos KDC with a realm of its own, on a loopback port.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installDebian, unpackDebian } from './debian.ts';
import { installOnce } from './install.ts';
import { freePort } from './net.ts';
import { type Daemon, run, startDaemon, stopOnFailure, workDir } from './process.ts';

export const REALM = 'LAB.TEST';

export interface KerberosClient {
  principal: string;
  keytab: string;
  /** Variables with which a GSSAPI program, such as `curl --negotiate`, logs in from the keytab by itself. */
  env: { KRB5_CONFIG: string; KRB5_CLIENT_KTNAME: string; KRB5CCNAME: string };
  /** Fills the ticket cache that `env.KRB5CCNAME` names. */
  kinit(): Promise<void>;
}

export interface Kdc {
  /** For `KRB5_CONFIG`. */
  krb5Conf: string;
  /** Holds `HTTP/localhost`. */
  serviceKeytab: string;
  /** `exporter@LAB.TEST`, whose tickets last `ticketSeconds`. */
  client: KerberosClient;
  /** The same principal, with a keytab whose key the KDC does not accept. */
  wrongClient: KerberosClient;
  daemon: Daemon;
  addClient(name: string, ticketSeconds?: number): Promise<KerberosClient>;
  stop(): Promise<void>;
}

const DAY_SECONDS = 86_400;
const PACKAGE_VERSION = '7.1.0';

// With the usual clock skew of 5 minutes, an expired ticket would go on working for that long.
const krb5Config = (port: number) => `[libdefaults]
  default_realm = ${REALM}
  dns_lookup_kdc = false
  dns_lookup_realm = false
  dns_canonicalize_hostname = false
  qualify_shortname = ""
  rdns = false
  clockskew = 5
[realms]
  ${REALM} = {
    kdc = 127.0.0.1:${port}
  }
[domain_realm]
  localhost = ${REALM}
`;

const kdcConfig = (port: number, dir: string, pluginDir: string) => `[kdcdefaults]
  kdc_listen = 127.0.0.1:${port}
  kdc_tcp_listen = 127.0.0.1:${port}
[realms]
  ${REALM} = {
    database_name = ${dir}/principals
    key_stash_file = ${dir}/stash
  }
[dbmodules]
  db_module_dir = ${pluginDir}
[logging]
  default = STDERR
`;

/** Builds the exporter's optional package `kerberos` outside the repository, and returns the value for NODE_PATH. */
export async function kerberosPackage(): Promise<string> {
  await installDebian(['libkrb5-dev', 'g++', 'make']);
  const root = await installOnce(`npm-kerberos-${PACKAGE_VERSION}`, async (cwd) => {
    writeFileSync(join(cwd, 'package.json'), '{}');
    // Its install script would first try to download a binary, and node-gyp the headers that Node already has.
    await run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', `kerberos@${PACKAGE_VERSION}`], {
      cwd,
    });
    const prefix = dirname(dirname(process.execPath));
    const headers = existsSync(join(prefix, 'include/node/node_api.h')) ? ` --nodedir="${prefix}"` : '';
    await run('npm', ['exec', '--call', `node-gyp rebuild --directory=node_modules/kerberos${headers}`], { cwd });
  });
  return join(root, 'node_modules');
}

export async function startKdc({ ticketSeconds = DAY_SECONDS }: { ticketSeconds?: number } = {}): Promise<Kdc> {
  await installDebian(['krb5-user', 'libverto1', 'libverto-libev1']);
  const root = await unpackDebian('krb5', ['krb5-kdc', 'krb5-admin-server']);
  const architecture = readdirSync(join(root, 'usr/lib')).find((name) => name.includes('-linux-')) ?? '';
  const dir = workDir('kdc');
  const port = await freePort();
  const krb5Conf = join(dir, 'krb5.conf');
  const env = { KRB5_CONFIG: krb5Conf, KRB5_KDC_PROFILE: join(dir, 'kdc.conf') };
  writeFileSync(krb5Conf, krb5Config(port));
  writeFileSync(env.KRB5_KDC_PROFILE, kdcConfig(port, dir, join(root, 'usr/lib', architecture, 'krb5/plugins/kdb')));
  await run(join(root, 'usr/sbin/kdb5_util'), ['create', '-s', '-P', crypto.randomUUID()], { env });
  const admin = (...command: string[]) => run(join(root, 'usr/sbin/kadmin.local'), command, { env });

  /** Every export gives the principal a new key, so it makes earlier keytabs wrong. */
  async function exportKeytab(name: string, file: string): Promise<KerberosClient> {
    const principal = `${name}@${REALM}`;
    const keytab = join(dir, `${file}.keytab`);
    await admin('ktadd', '-k', keytab, principal);
    const own = { KRB5_CONFIG: krb5Conf, KRB5_CLIENT_KTNAME: keytab, KRB5CCNAME: `FILE:${dir}/${file}.cache` };
    const kinit = async () => void (await run('kinit', ['-k', '-t', keytab, principal], { env: own }));
    return { principal, keytab, env: own, kinit };
  }

  async function addClient(name: string, seconds = DAY_SECONDS): Promise<KerberosClient> {
    await admin('addprinc', '-randkey', '+requires_preauth', '-maxlife', `${seconds} seconds`, name);
    return exportKeytab(name, name.replaceAll('/', '-'));
  }

  const service = await addClient('HTTP/localhost');
  await admin('addprinc', '-randkey', '+requires_preauth', '-maxlife', `${ticketSeconds} seconds`, 'exporter');
  const wrongClient = await exportKeytab('exporter', 'wrong');
  const client = await exportKeytab('exporter', 'exporter');
  const daemon = startDaemon('kdc', join(root, 'usr/sbin/krb5kdc'), ['-n'], { dir, env });
  const stop = () => daemon.stop();
  await stopOnFailure(stop, () => daemon.waitUntil('the KDC to answer', () => service.kinit().then(() => true)));
  return { krb5Conf, serviceKeytab: service.keytab, client, wrongClient, daemon, addClient, stop };
}
