// A fleet and a store in which every optional field and every rare metric has a value.
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import Database from 'libsql';
import { demoFleet } from '../../src/demo/demo-fleet.ts';
import { cluster, job, pipeline } from '../../src/simulator/builders.ts';
import { json } from '../../src/simulator/reply.ts';
import { startSimulator } from '../../src/simulator/simulator.ts';
import { restService } from '../lab/kubernetes-objects.ts';
import { scratchDirectory } from '../support/exporter.ts';

const DAY_MS = 86_400_000;
const FIXTURE = new URL('../fixtures/store/format-1.sqlite', import.meta.url);

const daysAgo = (days: number): string => new Date(Date.now() - days * DAY_MS).toISOString().slice(0, 10);
/** Recent, so that the server never prunes it as too old. */
export const REPORT_DATE = daysAgo(2);

/** A copy of the format 1 fixture. Its one day is repeated, so that the report has days to compare with. */
export function storeWithHistory(): string {
  const directory = scratchDirectory();
  const file = join(directory, 'store.sqlite');
  copyFileSync(FIXTURE, file);
  const database = new Database(file);
  for (const table of ['days', 'day_owners', 'day_jobs', 'day_findings', 'day_failures', 'day_capacity']) {
    database.exec(`CREATE TEMP TABLE day AS SELECT * FROM ${table}`);
    for (const days of [0, 1, 7]) {
      database.exec(`UPDATE day SET date = date('${REPORT_DATE}', '-${days} days')`);
      database.exec(`INSERT INTO ${table} SELECT * FROM day`);
    }
    database.exec('DROP TABLE day');
  }
  database.exec(`UPDATE checkpoint_audit SET last_date = '${REPORT_DATE}'`);
  database.close();
  return directory;
}

export interface Scene {
  readonly config: object;
  close(): Promise<void>;
}

/** The demo fleet on YARN, and one cluster on Kubernetes with the job `wanted`. */
export async function startScene(): Promise<Scene> {
  // A cluster that hangs would add no name, only the wait for a timeout.
  const clusters = demoFleet(Date.now()).filter(({ behaviour, firewall }) => ![behaviour, firewall].includes('hangs'));
  const yarn = await startSimulator({ clusters });

  const window = { name: 'Window', lateRecordsPerSecond: 1, userMetrics: [{ name: 'seen', perSecond: 1 }] };
  const wanted = job({ name: 'wanted', vertices: pipeline('Source: Events', window, 'Store: Writer') });
  const flink = await startSimulator({ clusters: [cluster({ name: 'pod', jobs: [wanted] })] });
  // One unreadable row, for rejected_rows_total. Only among the live applications: a list with no other row is refused.
  yarn.override(({ via, path }, usual) => {
    const reply = via === 'yarn' && path.includes('RUNNING') ? usual() : undefined;
    if (typeof reply !== 'object') return undefined;
    const { apps } = JSON.parse(String(reply.body));
    return json({ apps: { app: [...apps.app, { id: 0 }] } });
  });

  const service = restService('pod', Number(new URL(flink.clusterUrl('pod')).port), {
    spec: { clusterIP: '127.0.0.1' },
  });
  const apiServer = createServer(({ url = '' }, response) =>
    response.end(JSON.stringify({ kind: 'List', metadata: {}, items: url.includes('/services') ? [service] : [] })),
  );
  await once(apiServer.listen(0, '127.0.0.1'), 'listening');
  const apiUrl = `http://127.0.0.1:${(apiServer.address() as AddressInfo).port}`;

  return {
    config: {
      // Not `prod`, the fixture's source: the server would poll the addresses that are stored for it.
      yarn: { name: 'yarn', urls: yarn.yarnUrl },
      kubernetes: { name: 'k8s', api_server: apiUrl, namespaces: ['streaming'] },
      poll: { interval: '1s', detail_interval: '2s' },
      limits: { proxy_requests_per_second: 1000 },
      problems: { cluster_unreachable: { after: '0s' } },
      custom_metrics: [
        { name: 'seen_total', match: '.*\\.seen' },
        { name: 'seen', match: '.*\\.seen' },
      ],
    },
    async close() {
      apiServer.close().closeAllConnections();
      await Promise.all([yarn.close(), flink.close()]);
    },
  };
}
