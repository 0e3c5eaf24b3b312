import type { Update } from '../history/update.ts';
import type { FleetEvent } from '../model/event.ts';
import type { Log } from './log.ts';

/** The log is limited, because thousands of things change at once in an outage. */
const LINES_PER_UPDATE = 20;

interface Line {
  readonly level: 'debug' | 'info' | 'warn';
  readonly fields: Readonly<Record<string, unknown>>;
  readonly message: string;
}

/** Logs the events. Those of a job's ordinary life are at level debug, since the API has them. */
export function eventLog(log: Log): (update: Update) => void {
  return ({ clockStep, fleetEvents, revisions }) => {
    if (clockStep !== 0)
      log.warn({ seconds: Math.round(clockStep) }, 'The system clock stepped; waits and ages go on unchanged');
    let loud = 0;
    for (const event of [...fleetEvents, ...revisions.flatMap(({ events }) => events)]) {
      const { level, fields, message } = lineOf(event);
      log[level !== 'debug' && ++loud <= LINES_PER_UPDATE ? level : 'debug'](fields, message);
    }
    if (loud > LINES_PER_UPDATE)
      log.info({ changes: loud - LINES_PER_UPDATE }, 'More changes are logged at level debug');
  };
}

function lineOf({ kind, source, cluster, jobName, owner, details }: FleetEvent): Line {
  const { problem, severity, cause, summary, path } = details;
  const where = cluster === undefined ? { source } : { flink_cluster: cluster };
  const who = { flink_cluster: cluster, job_name: jobName?.slice(0, 200), owner };
  const level = severity === 'info' ? 'debug' : 'info';
  switch (kind) {
    case 'unreachable': {
      const message = cluster === undefined ? 'Source gives no listing' : 'Cluster does not answer';
      return { level: 'warn', fields: { ...where, cause, message: summary, url: path }, message };
    }
    case 'reachable':
      return {
        level,
        fields: where,
        message: cluster === undefined ? 'Source answers again' : 'Cluster answers again',
      };
    case 'problem_began':
      return { level, fields: { problem, severity, ...who, summary }, message: 'Problem began' };
    case 'problem_ended':
      return { level, fields: { problem, severity, ...who }, message: 'Problem ended' };
    default:
      return { level: 'debug', fields: { kind, ...who, ...details }, message: 'Event' };
  }
}
