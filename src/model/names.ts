const DEFAULT_JOB_NAME = /^(Flink Streaming Job|Flink Exec Table Job|collect|\(application driver\))$|^insert-into_/;
const DEFAULT_CLUSTER_NAME = /^Flink (session|per-job|application) cluster$/i;

/** Flink gives such a name to unrelated jobs, so it identifies nothing. */
export function isDefaultJobName(name: string): boolean {
  return DEFAULT_JOB_NAME.test(name);
}

export function isDefaultClusterName(name: string): boolean {
  return DEFAULT_CLUSTER_NAME.test(name);
}

/** One machine appears under its short name and its FQDN. */
export function machineOf(host: string): string {
  const isAddress = /^[\d.]+$/.test(host) || host.includes(':');
  return isAddress ? host : (host.split('.')[0] ?? host).toLowerCase();
}
