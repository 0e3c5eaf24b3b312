import type { Finding } from '../model/finding.ts';
import { findingsOf } from '../model/finding.ts';
import type { SourceStatus } from '../model/source.ts';
import type { Revision } from '../problems/engine/engine.ts';
import type { Update } from './evaluation.ts';
import type { Log } from './log.ts';

/** In an outage, thousands change at once. */
const LINES_PER_UPDATE = 20;

type Line = readonly ['info' | 'warn', Readonly<Record<string, unknown>>, string];

/** Logs changes of state, never a failed poll as such. */
export function changeLog(log: Log): (update: Update) => void {
  let sources: readonly SourceStatus[] = [];
  let fleetFindings: readonly Finding[] = [];
  return (update) => {
    const findings = findingsOf(update.fleetProblems);
    const lines = [
      ...sourceLines(sources, update.sources),
      ...findingLines(fleetFindings, findings),
      ...update.revisions.flatMap(clusterLines),
    ];
    sources = update.sources;
    fleetFindings = findings;
    for (const [level, fields, message] of lines.slice(0, LINES_PER_UPDATE)) log[level](fields, message);
    for (const [, fields, message] of lines.slice(LINES_PER_UPDATE)) log.debug(fields, message);
    if (lines.length > LINES_PER_UPDATE)
      log.info({ changes: lines.length - LINES_PER_UPDATE }, 'More changes are logged at level debug');
  };
}

function sourceLines(before: readonly SourceStatus[], after: readonly SourceStatus[]): Line[] {
  const wasFailing = new Set(before.filter(({ requestError }) => requestError).map(({ name }) => name));
  return after.flatMap(({ name: source, requestError }): Line[] => {
    if (wasFailing.has(source) === (requestError !== undefined)) return [];
    return [
      requestError
        ? ['warn', { source, ...requestError }, 'Source gives no listing']
        : ['info', { source }, 'Source answers again'],
    ];
  });
}

function clusterLines({ id, before, after }: Revision): Line[] {
  const lines = findingLines(findingsOf(before?.problems ?? []), after?.findings ?? []);
  const requestError = after?.cluster.requestError;
  if (requestError && !before?.cluster.requestError)
    lines.unshift(['warn', { flink_cluster: id, ...requestError }, 'Cluster does not answer']);
  if (after?.cluster.up && before?.cluster.requestError)
    lines.unshift(['info', { flink_cluster: id }, 'Cluster answers again']);
  return lines;
}

function findingLines(before: readonly Finding[], after: readonly Finding[]): Line[] {
  if (before.length + after.length === 0) return [];
  const keyOf = ({ problem, source, jobId, jobName, cluster, host }: Finding): string =>
    JSON.stringify([problem, source, jobId ?? jobName, cluster ?? host]);
  const only = (these: readonly Finding[], notThose: readonly Finding[]): Finding[] => {
    const keys = new Set(notThose.map(keyOf));
    return these.filter((finding) => finding.severity !== 'info' && !keys.has(keyOf(finding)));
  };
  const fields = ({ problem, severity, cluster, jobName, owner }: Finding): Line[1] => ({
    problem,
    severity,
    flink_cluster: cluster,
    job_name: jobName?.slice(0, 200),
    owner,
  });
  return [
    ...only(after, before).map(
      (finding): Line => ['info', { ...fields(finding), summary: finding.summary }, 'Problem began'],
    ),
    ...only(before, after).map((finding): Line => ['info', fields(finding), 'Problem ended']),
  ];
}
