import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { unpackDebian } from './debian.ts';
import { fetchJson, fetchText, freePort } from './net.ts';
import { type Daemon, startDaemon, stopOnFailure, workDir } from './process.ts';

export interface PrometheusOptions {
  /** `host:port` of exporters, scraped as the job `jobName`. */
  targets?: string[];
  /** Default `flink-fleet-exporter`. */
  jobName?: string;
  /** More keys for that scrape job, such as `scheme`, `tls_config` or `basic_auth`. */
  scrape?: Record<string, unknown>;
  ruleFiles?: string[];
  alertmanager?: { url: string };
  /** Of scrapes and of rule evaluation. Default `1s`. */
  interval?: string;
  /** Top-level keys of prometheus.yml. They replace those made from the other options. */
  config?: Record<string, unknown>;
  args?: string[];
  port?: number;
}

export interface Sample {
  labels: Record<string, string>;
  value: number;
}

export interface PrometheusAlert {
  labels: Record<string, string>;
  annotations: Record<string, string>;
  state: 'pending' | 'firing';
}

export interface Prometheus {
  url: string;
  daemon: Daemon;
  /** An instant query whose result is a vector. */
  query(expression: string): Promise<Sample[]>;
  alerts(): Promise<PrometheusAlert[]>;
  stop(): Promise<void>;
}

// Debian's web UI links to these.
const UI_PACKAGES = [
  'fonts-glyphicons-halflings',
  'libjs-bootstrap4',
  'libjs-d3',
  'libjs-eonasdan-bootstrap-datetimepicker',
  'libjs-jquery',
  'libjs-jquery-hotkeys',
  'libjs-moment',
  'libjs-moment-timezone',
  'libjs-mustache',
  'libjs-popper.js',
  'libjs-rickshaw',
];

const install = () => unpackDebian('prometheus', ['prometheus', ...UI_PACKAGES]);

/** The path of promtool. */
export async function promtool(): Promise<string> {
  return join(await install(), 'usr/bin/promtool');
}

function prometheusConfig(options: PrometheusOptions): Record<string, unknown> {
  const { targets = [], jobName = 'flink-fleet-exporter', ruleFiles = [], interval = '1s', alertmanager } = options;
  const alertmanagers = alertmanager ? [{ static_configs: [{ targets: [new URL(alertmanager.url).host] }] }] : [];
  return {
    global: { scrape_interval: interval, evaluation_interval: interval },
    scrape_configs: [{ job_name: jobName, static_configs: [{ targets }], ...options.scrape }],
    rule_files: ruleFiles.map((file) => resolve(file)),
    alerting: { alertmanagers },
    ...options.config,
  };
}

export async function startPrometheus(options: PrometheusOptions = {}): Promise<Prometheus> {
  const root = await install();
  const dir = workDir('prometheus');
  const address = `127.0.0.1:${options.port ?? (await freePort())}`;
  const url = `http://${address}`;
  writeFileSync(join(dir, 'prometheus.yml'), stringify(prometheusConfig(options)));
  const args = [
    '--config.file=prometheus.yml',
    '--storage.tsdb.path=data',
    `--web.listen-address=${address}`,
    `--web.external-url=${url}`,
    `--web.local-assets=${join(root, 'usr/share/prometheus/web')}`,
    ...(options.args ?? []),
  ];
  const daemon = startDaemon('prometheus', join(root, 'usr/bin/prometheus'), args, { dir });
  const stop = () => daemon.stop();
  await stopOnFailure(stop, () => daemon.waitUntil('Prometheus to be ready', () => fetchText(`${url}/-/ready`)));
  return {
    url,
    daemon,
    stop,
    async query(query) {
      type Reply = { data: { result: { metric: Record<string, string>; value: [number, string] }[] } };
      const { data } = await fetchJson<Reply>(`${url}/api/v1/query?${new URLSearchParams({ query })}`);
      return data.result.map(({ metric, value }) => ({
        labels: metric,
        value: Number(value[1].replace('Inf', 'Infinity')),
      }));
    },
    alerts: async () => (await fetchJson<{ data: { alerts: PrometheusAlert[] } }>(`${url}/api/v1/alerts`)).data.alerts,
  };
}
