// One Kerberized pair of ResourceManagers with a standalone proxy. The tests share it, and run in order.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  type Kdc,
  kerberosPackage,
  startKdc,
  startYarn,
  waitUntil,
  type Yarn,
  type YarnApplication,
} from '../lab/index.ts';
import { restTlsConfig } from '../lab/rest-tls.ts';
import { deployFlink } from '../lab/yarn-deploy.ts';
import { createAuthority } from '../support/certificates.ts';
import { type Exporter, type FindingJson, runExporter, scratchDirectory, startExporter } from '../support/exporter.ts';
import { select, valueIn } from '../support/exposition.ts';

const TICKET_SECONDS = 15;
const COOKIE_SECONDS = 5;
const authority = createAuthority();
const keytab = join(scratchDirectory(), 'exporter.keytab');
const now = () => Date.now() / 1000;

let kdc: Kdc;
let yarn: Yarn;
let orders: YarnApplication;
let encrypted: YarnApplication;
let exporter: Exporter;
let env: NodeJS.ProcessEnv;

beforeAll(async () => {
  const NODE_PATH = await kerberosPackage();
  kdc = await startKdc({ ticketSeconds: TICKET_SECONDS });
  env = { NODE_PATH, KRB5_CONFIG: kdc.krb5Conf, KRB5CCNAME: `FILE:${keytab}.no-cache` };
  yarn = await startYarn({ ha: true, standaloneProxy: true, spnego: { kdc, cookieSeconds: COOKIE_SECONDS } });
  encrypted = await deployFlink(yarn, undefined, { queue: 'scarce', config: await restTlsConfig(authority) });
  orders = (await yarn.run({ kind: 'healthy', name: 'orders' }, { attempts: 3 })).app;
  copyFileSync(kdc.client.keytab, keytab);
  const kerberos = { keytab, principal: kdc.client.principal };
  exporter = await startExporter({
    env,
    config: {
      yarn: { name: 'prod', conf_dir: yarn.confDir, kerberos, tls_config: { ca: authority.ca } },
      poll: { interval: '1s', detail_interval: '5s' },
      // A slow machine may take over a minute to fail over.
      problems: { source_unreachable: { after: '10m' } },
    },
  });
});

afterAll(async () => {
  await exporter?.stop();
  await yarn?.stop();
  await kdc?.stop();
});

/** Waits, and fails if anybody would have been paged meanwhile. */
async function quietlyUntil(what: string, probe: () => Promise<boolean> | boolean): Promise<void> {
  const pages: FindingJson[] = [];
  const watchful = async () => {
    pages.push(...(await exporter.findings('severity=critical')));
    return probe();
  };
  await waitUntil(what, watchful, { timeoutMs: 180_000, explain: exporter.log });
  expect(pages).toEqual([]);
}

async function ordersIsSeenAfter(time: number, attempt = 1): Promise<boolean> {
  const series = await exporter.series();
  const flink_cluster = orders.id;
  return (
    valueIn(series, 'source_up') === 1 &&
    valueIn(series, 'yarn_application_state', { flink_cluster, state: 'running' }) === 1 &&
    valueIn(series, 'yarn_application_attempt', { flink_cluster }) === attempt &&
    (valueIn(series, 'cluster_last_success_timestamp_seconds', { flink_cluster }) ?? 0) > time &&
    select(series, 'job_state', { job_name: 'orders', state: 'running' }).length === 1
  );
}

async function check(sources: object[], ownEnv = {}) {
  const config = { yarn: sources, poll: { timeout: '1m' } };
  const { code, stdout, stderr } = await runExporter({
    args: ['check', '--output', 'json'],
    config,
    env: { ...env, ...ownEnv },
  });
  expect(stdout, stderr).not.toBe('');
  const { findings } = JSON.parse(stdout) as { findings: FindingJson[] };
  return { code, unreachable: findings.filter(({ problem }) => problem.endsWith('_unreachable')) };
}

const kdcLines = (pattern: RegExp) =>
  readFileSync(kdc.daemon.logFile, 'utf8')
    .split('\n')
    .filter((line) => pattern.test(line)).length;
const ticketsIssued = () => kdcLines(/AS_REQ.* ISSUE: .* exporter@/);

test('logs in from a keytab, at the ResourceManagers that conf_dir names', async () => {
  await quietlyUntil('the job', () => ordersIsSeenAfter(0));
  expect(ticketsIssued()).toBeGreaterThan(0);
});

test('finds a JobManager that speaks TLS, which the proxy does not trust', async () => {
  await quietlyUntil(
    'the TLS cluster',
    async () => valueIn(await exporter.series(), 'cluster_up', { flink_cluster: encrypted.id }) === 1,
  );
  const direct = { urls: yarn.urls, kerberos: { keytab }, reach: 'direct', queues: 'scarce' };
  expect((await check([{ ...direct, tls_config: { ca: authority.ca } }])).unreachable).toEqual([]);
  expect((await check([direct])).unreachable).toMatchObject([{ flink_cluster: encrypted.id, cause: 'tls' }]);
  await encrypted.kill();
});

test('a ticket cache logs in to the standalone proxy, but only if the config names that proxy', async () => {
  const person = await kdc.addClient('person');
  await person.kinit();
  const cache = { KRB5CCNAME: person.env.KRB5CCNAME };
  const source = { kerberos: null, reach: 'proxy', queues: 'default' };
  expect((await check([{ ...source, conf_dir: yarn.confDir }], cache)).unreachable).toEqual([]);
  expect((await check([{ ...source, urls: yarn.urls }], cache)).unreachable).toMatchObject([
    { flink_cluster: orders.id, cause: 'auth', advice: expect.stringContaining('standalone web proxy') },
  ]);
});

test('each source logs in as itself, and each failed login is explained', async () => {
  const source = (name: string, kerberos?: object) => ({ name, urls: yarn.urls, kerberos });
  const { unreachable } = await check([
    source('right', { keytab: (await kdc.addClient('other')).keytab }),
    source('wrong', { keytab: kdc.wrongClient.keytab }),
    source('no ticket', {}),
    source('no login'),
  ]);
  expect(unreachable.map(({ source, cause }) => `${source}: ${cause}`).sort()).toEqual([
    'no login: auth',
    'no ticket: auth',
    'wrong: auth',
  ]);
  const summaryOf = (name: string) => unreachable.find(({ source }) => source === name)?.summary;
  expect(summaryOf('wrong')).toMatch(
    /^Logging in failed at http:.*no Kerberos ticket for HTTP\/localhost: Preauthentication failed/,
  );
  expect(summaryOf('no ticket')).toContain('the ticket cache is missing');
  expect(summaryOf('no login')).toContain('asks for Negotiate');
});

test('outlives its cookie and its ticket', async () => {
  const [before, expired] = [ticketsIssued(), now() + TICKET_SECONDS + COOKIE_SECONDS];
  await quietlyUntil('polls after both have expired', () => ordersIsSeenAfter(expired));
  expect(ticketsIssued()).toBeGreaterThan(before);
});

test('a keytab that goes wrong takes the source down and no job, and a right one mends it', async () => {
  copyFileSync(kdc.wrongClient.keytab, keytab);
  await quietlyUntil('the login to fail', async () => valueIn(await exporter.series(), 'source_up') === 0);
  const failedAt = now();
  await quietlyUntil('the job to be polled all the same', async () => {
    const polledAt = valueIn(await exporter.series(), 'cluster_last_success_timestamp_seconds', {
      flink_cluster: orders.id,
    });
    return (polledAt ?? 0) > failedAt + 2;
  });
  expect(select(await exporter.series(), 'job_state', { job_name: 'orders', state: 'running' })).toHaveLength(1);
  copyFileSync(kdc.client.keytab, keytab);
  await quietlyUntil('the login to work again', () => ordersIsSeenAfter(failedAt));
});

test('the death of the active ResourceManager raises nothing and loses no job', async () => {
  const jobs = async () => select(await exporter.series(), 'job_info').map(({ labels }) => labels);
  const before = await jobs();
  let doneAt = Infinity;
  const failover = yarn.failover({ kill: true }).then(async () => {
    await orders.waitForState('RUNNING');
    doneAt = now();
  });
  await Promise.all([failover, quietlyUntil('the job after the failover', () => ordersIsSeenAfter(doneAt + 2))]);
  expect(before).toHaveLength(1);
  expect(await jobs()).toEqual(before);
});

test('a killed JobManager is found again at its new port', async () => {
  const oldUrl = await orders.flinkUrl();
  await orders.killJobManager();
  await quietlyUntil(
    'the second attempt',
    async () => valueIn(await exporter.series(), 'yarn_application_attempt', { flink_cluster: orders.id }) === 2,
  );
  const job = await orders.job();
  expect(job.url).not.toContain(`${oldUrl}/`);
  const movedAt = now();
  await quietlyUntil('the job on its new JobManager', () => ordersIsSeenAfter(movedAt, 2));
  expect(valueIn(await exporter.series(), 'job_healthy', { job_id: job.id })).toBe(1);
});

test('no cookie or token has reached the log', () => {
  expect(exporter.log()).toContain('Kerberos');
  expect(exporter.log()).not.toMatch(/hadoop\.auth|t=kerberos|Negotiate \S{20}/);
});
