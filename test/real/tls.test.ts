import { hashSync } from 'bcryptjs';
import { Agent, request } from 'undici';
import { expect, onTestFinished, test } from 'vitest';
import { stringify } from 'yaml';
import { fetchJson, startFlink, startPrometheus, waitUntil } from '../lab/index.ts';
import { restTlsConfig } from '../lab/rest-tls.ts';
import { createAuthority } from '../support/certificates.ts';
import { runExporter, startExporter } from '../support/exporter.ts';
import { fileWith } from '../support/stand-in.ts';

const authority = createAuthority();
const { ca } = authority;
const client = authority.issue('client');
const clientFiles = { ca_file: fileWith(ca), cert_file: fileWith(client.cert), key_file: fileWith(client.key) };

async function startTlsFlink(mutual: boolean): Promise<string> {
  const dispatcher = new Agent({ connect: { ca, ...client } });
  const getJson = async <T>(url: string) => (await (await request(url, { dispatcher })).body.json()) as T;
  const flink = await startFlink({ taskManagers: 0, config: await restTlsConfig(authority, { mutual }), getJson });
  onTestFinished(async () => void (await Promise.all([dispatcher.destroy(), flink.stop()])));
  return flink.url;
}

async function unreachable(sources: Record<string, object>): Promise<Record<string, string>> {
  const flink = Object.entries(sources).map(([name, source]) => ({ name, ...source }));
  const { stdout } = await runExporter({
    args: ['check', '--output', 'json'],
    config: { flink, poll: { timeout: '1m' } },
  });
  const { findings } = JSON.parse(stdout) as { findings: Record<string, string>[] };
  const failed = findings.filter(({ problem }) => problem === 'cluster_unreachable');
  return Object.fromEntries(failed.map(({ source, cause, advice }) => [source, `${cause}: ${advice}`]));
}

test('Flink with REST TLS and its default cipher', async () => {
  const urls = await startTlsFlink(false);
  expect(
    await unreachable({
      trusting: { urls, tls_config: { ca } },
      noCa: { urls },
      http: { urls: urls.replace('https', 'http') },
    }),
  ).toEqual({ noCa: expect.stringMatching(/^tls: .*ca_file/), http: expect.stringMatching(/^tls: Write https/) });
});

test('Flink with mutual TLS, watched by an exporter that Prometheus scrapes with a certificate and a password', async () => {
  const urls = await startTlsFlink(true);
  expect(await unreachable({ anonymous: { urls, tls_config: { ca } } })).toEqual({
    anonymous: expect.stringMatching(/^tls: .*cert_file/),
  });

  const webConfig = {
    tls_server_config: {
      ...authority.issue('localhost'),
      client_ca: ca,
      client_auth_type: 'RequireAndVerifyClientCert',
    },
    basic_auth_users: { prometheus: hashSync('correct horse', 4) },
  };
  const exporter = await startExporter({
    args: ['--web.config.file', fileWith(stringify(webConfig))],
    config: { flink: { name: 'mutual', urls, tls_config: clientFiles } },
  });
  onTestFinished(async () => void (await exporter.stop()));
  const scrape = (job_name: string, password: string, tls_config: object = clientFiles) => ({
    job_name,
    scheme: 'https',
    tls_config,
    basic_auth: { username: 'prometheus', password },
    static_configs: [{ targets: [new URL(exporter.url).host] }],
  });
  const scrape_configs = [
    scrape('right', 'correct horse'),
    scrape('wrong password', 'guess'),
    scrape('no certificate', 'correct horse', { ca_file: clientFiles.ca_file }),
  ];
  const prometheus = await startPrometheus({ config: { scrape_configs } });
  onTestFinished(prometheus.stop);

  await waitUntil(
    'the cluster to be up in Prometheus',
    async () => (await prometheus.query('flink_fleet_cluster_up{job="right"} == 1')).length === 1,
  );
  await waitUntil('both refusals', async () => {
    type Targets = { data: { activeTargets: { scrapePool: string; lastError: string }[] } };
    const { activeTargets } = (await fetchJson<Targets>(`${prometheus.url}/api/v1/targets`)).data;
    const errorOf = (job: string) => activeTargets.find(({ scrapePool }) => scrapePool === job)?.lastError ?? '';
    return errorOf('wrong password').includes('401') && errorOf('no certificate').includes('tls');
  });
  expect(await prometheus.query('flink_fleet_cluster_up{job!="right"}')).toEqual([]);
});
