import type { Change } from '../model/incident.ts';
import { formatBytes, formatDuration, formatList } from './format.ts';

const UNIT = /_(seconds|bytes)$/;

/** Such as `deployed`, or `checkpoint interval 1m → 10s`. */
export function describeChange({ what, from, to }: Omit<Change, 'at'>): string {
  if (what === 'deployment') return 'deployed';
  if (what === 'jobmanager') return 'JobManager replaced';
  const format = what.endsWith('_bytes') ? formatBytes : what.endsWith('_seconds') ? formatDuration : String;
  const show = (value: Change['from']): string => (typeof value === 'number' ? format(value) : String(value));
  const name = what
    .replace(UNIT, '')
    .replaceAll('_', ' ')
    .replace('flink', 'Flink')
    .replace('taskmanager', 'TaskManager')
    .replace('jobmanager', 'JobManager');
  return `${name} ${show(from)} → ${show(to)}`;
}

export function deploymentFirst(a: Change, b: Change): number {
  return Number(b.what === 'deployment') - Number(a.what === 'deployment');
}

/** Such as `deployed, parallelism 2 → 4 and Flink version 1.18.1 → 1.20.0`. It is empty if nothing changed. */
export function describeChanges(changes: readonly Change[]): string {
  return formatList([...new Set(changes.toSorted(deploymentFirst).map(describeChange))], 4);
}
