// The names that the built program's commands accept and print.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { createAuthority } from '../support/certificates.ts';
import { runExporter, scratchDirectory } from '../support/exporter.ts';
import { fieldPaths, merge, type Names } from './names.ts';
import { REPORT_DATE, type Scene, storeWithHistory } from './scene.ts';

type Run = (...args: string[]) => ReturnType<typeof runExporter>;

export async function namesOfCommands(command: readonly string[], { config }: Scene): Promise<Names> {
  const run: Run = (...args) => runExporter({ command, args });
  const store = ['--storage.path', storeWithHistory()];
  const [flags, webConfig, check, report, csv, restorePath] = await Promise.all([
    flagsAndCommands(run),
    webConfigKeys(run),
    runExporter({ command, config, args: ['check', '--output', 'json'] }),
    run('report', '--date', REPORT_DATE, '--output', 'json', ...store),
    run('report', '--date', REPORT_DATE, '--output', 'csv', ...store),
    run('restore-path', 'orders', '--output', 'json', ...store),
  ]);
  const printed = Object.entries({ check, report, 'restore-path': restorePath });
  const [header = '', ...rows] = csv.stdout.trim().split('\r\n');
  return merge(flags, webConfig, {
    command_json: printed.flatMap(([name, { stdout, stderr }]) => {
      if (stdout === '') throw new Error(`${name} printed nothing:\n${stderr}`);
      return fieldPaths(JSON.parse(stdout)).map((path) => `${name} ${path}`);
    }),
    // With its position, because scripts also pick columns by number.
    csv: [
      ...header.split(',').map((column, index) => `column ${String(index + 1).padStart(2, '0')} ${column}`),
      ...rows.map((row) => `section ${row.split(',')[0]}`),
    ],
  });
}

async function flagsAndCommands(run: Run): Promise<Names> {
  const { stdout } = await run('--help');
  const list = stdout.split('\nCommands:\n')[1] ?? '';
  const commands = [...list.matchAll(/^ {2}([a-z][\w-]*)/gm)].map(([, name = '']) => name);
  const ofCommands = commands
    .filter((name) => name !== 'help')
    .map(async (name) => flagsIn((await run(name, '--help')).stdout).map((flag) => `${name} ${flag}`));
  return { commands, flags: (await Promise.all(ofCommands)).flat() };
}

/** Each flag of a help text, and each of its choices as `--flag=choice`. */
function flagsIn(help: string): string[] {
  return help.split(/^ {2}(?=-)/m).flatMap((entry) => {
    const flags = /^(?:-\w, )?--[\w.-]+/.exec(entry)?.[0].split(', ') ?? [];
    const choices = /\(choices:((?:\s+"[^"]+",?)+)/.exec(entry)?.[1]?.match(/[\w-]+/g) ?? [];
    return [...flags, ...choices.map((choice) => `${flags.at(-1)}=${choice}`)];
  });
}

/** The web config has no published schema. It refuses unknown keys, so a file that it accepts has only known ones. */
async function webConfigKeys(run: Run): Promise<Names> {
  const directory = scratchDirectory();
  const file = (name: string, content: string): string => {
    writeFileSync(join(directory, name), content);
    return join(directory, name);
  };
  const { ca, issue } = createAuthority();
  const { cert, key } = issue('exporter');
  const client_auth_type = 'RequireAndVerifyClientCert';
  const inline = { tls_server_config: { cert, key, client_ca: ca, client_auth_type } };
  const withFiles = {
    tls_server_config: {
      cert_file: file('cert.pem', cert),
      key_file: file('key.pem', key),
      client_ca_file: file('ca.pem', ca),
      client_auth_type,
      client_allowed_sans: ['prometheus'],
      min_version: 'TLS12',
      max_version: 'TLS13',
      cipher_suites: ['TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256'],
      curve_preferences: ['CurveP256', 'CurveP384', 'CurveP521', 'X25519'],
      prefer_server_cipher_suites: true,
    },
    http_server_config: {
      http2: false,
      headers: {
        'Content-Security-Policy': "default-src 'self'",
        'Strict-Transport-Security': 'max-age=60',
        'X-Content-Type-Options': 'nosniff',
        'X-Frame-Options': 'deny',
        'X-XSS-Protection': '1',
      },
    },
    basic_auth_users: { USER: `$2y$10$${'a'.repeat(53)}` },
  };
  const accepted = [inline, withFiles].map(async (config, index) => {
    const path = file(`web-${index}.yml`, stringify(config));
    const { code, stderr } = await run('--config.check', '--flink.url', '127.0.0.1', '--web.config.file', path);
    if (code !== 0) console.error(stderr);
    return code === 0 ? fieldPaths(config) : [];
  });
  return { web_config_keys: (await Promise.all(accepted)).flat() };
}
