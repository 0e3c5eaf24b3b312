// `npm run lab`: the whole lab for a person to try the exporter against, until Ctrl-C.
import { EXPORTER_ADDRESS } from '../../deploy/src/names.ts';
import { type Notification, startFlink, startYarn } from './index.ts';
import { startShippedMonitoring } from './shipped-monitoring.ts';

const started: { stop(): Promise<void> }[] = [];

async function start<T extends { stop(): Promise<void> }>(what: string, starter: () => Promise<T>): Promise<T> {
  console.log(`Starting ${what}`);
  const system = await starter();
  started.push(system);
  return system;
}

async function stopAll(exitCode: number): Promise<never> {
  console.log('\nStopping the lab');
  await Promise.allSettled(started.map((system) => system.stop()));
  process.exit(exitCode);
}

function printPage({ receiver, alerts }: Notification): void {
  for (const { status, labels, annotations } of alerts) {
    console.log(`To ${receiver}, for ${labels.owner} (${status}): ${annotations.summary}`);
  }
}

async function up(): Promise<void> {
  const flink1 = await start('Flink 1.20', () => startFlink({ flink: '1.20' }));
  await flink1.run({ kind: 'healthy', name: 'page-views' });
  await flink1.run({ kind: 'backpressure', name: 'geo-lookup' });
  const flink2 = await start('Flink 2.2', () => startFlink({ flink: '2.2' }));
  await flink2.run({ kind: 'custom-metrics', name: 'basket-totals' });
  await flink2.run({ kind: 'expiring-checkpoint', name: 'sessions' });

  const yarn = await start('YARN, with three applications', () => startYarn());
  await yarn.run({ kind: 'healthy', name: 'orders' }, { tags: ['owner:shop'] });
  await yarn.submit({ kind: 'crash-loop', name: 'billing-enrich' }, { tags: ['owner:payments'] });
  const fraud = await yarn.run({ kind: 'healthy', name: 'fraud-scores' }, { tags: ['owner:risk'], queue: 'scarce' });
  await fraud.app.loseTaskManager();

  const { prometheus, alertmanager } = await start('Prometheus and Alertmanager', () =>
    startShippedMonitoring({ targets: [EXPORTER_ADDRESS], onNotification: printPage }),
  );

  console.log(`
YARN          ${yarn.url}  orders is healthy, billing-enrich crashes, fraud-scores has lost its TaskManager
Flink 1.20    ${flink1.url}  page-views is healthy, geo-lookup has backpressure
Flink 2.2     ${flink2.url}  basket-totals is healthy, the checkpoints of sessions expire
Prometheus    ${prometheus.url}  scrapes ${EXPORTER_ADDRESS}
Alertmanager  ${alertmanager.url}  has the shipped routes, with shorter waits; its notifications are printed below

Start the exporter in another terminal:

  npm start -- --yarn.url ${yarn.url} --flink.url ${flink1.url} --flink.url ${flink2.url}

Some findings wait up to five minutes. Ctrl-C stops the lab.`);
}

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => void stopAll(0));
await up().catch((error: unknown) => {
  console.error(error);
  return stopAll(1);
});
