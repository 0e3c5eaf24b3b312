import type { Place } from '../model/failure.ts';
import {
  downSeconds,
  type EarlierIncident,
  type Evidence,
  type IncidentWithTimeline,
  type StoredIncident,
} from '../model/incident.ts';
import type { Timestamp } from '../model/units.ts';
import { formatTime, formatTimeIfKnown } from '../text/format.ts';
import { eventJson } from './event-json.ts';
import { findingJson, type Json } from './json.ts';

export function incidentJson(incident: StoredIncident, now: Timestamp): Json {
  const { subject, evidence } = incident;
  const { kind, key, name } = subject;
  return {
    ...outlineJson(incident),
    severity: incident.severity,
    reason: incident.reason,
    system: incident.system,
    subject: kind,
    source: subject.source,
    flink_cluster: subject.cluster,
    cluster_name: kind === 'cluster' ? name : undefined,
    job_key: kind === 'job' ? key : undefined,
    job_id: subject.jobId,
    job_name: kind === 'job' ? name : undefined,
    host: kind === 'host' ? key : undefined,
    dependency: kind === 'dependency' ? key : undefined,
    owner: subject.owner,
    queue: subject.queue,
    namespace: subject.namespace,
    summary: incident.summary,
    advice: incident.advice,
    down_seconds: Math.round(downSeconds(incident, now)),
    changes: incident.changes.map(({ at, what, from, to }) => ({ at: formatTime(at), what, from, to })),
    findings: incident.findings.map((finding) => ({
      ...findingJson(finding),
      reported_at: formatTime(finding.reportedAt),
      ended_at: formatTimeIfKnown(finding.endedAt),
    })),
    runs: incident.runs.map((run) => ({
      flink_cluster: run.cluster,
      job_id: run.jobId,
      job_name: run.jobName,
      owner: run.owner,
      started_at: formatTimeIfKnown(run.startedAt),
      ended_at: formatTimeIfKnown(run.endedAt),
      outcome: run.outcome,
    })),
    evidence: evidenceJson(evidence),
    previous: incident.previous.map(outlineJson),
  };
}

export function wholeIncidentJson(incident: IncidentWithTimeline, now: Timestamp): Json {
  return { ...incidentJson(incident, now), timeline: incident.timeline.map(eventJson) };
}

function outlineJson({ id, problem, cause, startedAt, endedAt, resolution }: EarlierIncident): Json {
  return { id, started_at: formatTime(startedAt), ended_at: formatTimeIfKnown(endedAt), resolution, problem, cause };
}

function evidenceJson({ failure, trace, thread, checkpoint, restore }: Evidence): Json {
  const where = ({ at, vertexName, subtask, host }: Place & { readonly at: Timestamp }): Json => ({
    at: formatTime(at),
    vertex_name: vertexName,
    subtask,
    host,
  });
  return {
    failure: failure && { ...where(failure), message: failure.message, frame: failure.frame, stack_trace: trace },
    thread: thread && { ...where(thread), doing: thread.doing, frame: thread.frame },
    checkpoint: checkpoint && {
      ...where(checkpoint),
      id: checkpoint.id,
      failures_in_a_row: checkpoint.failuresInARow,
      message: checkpoint.message,
    },
    restore_point: restore && {
      kind: restore.kind,
      path: restore.path,
      certainty: restore.certainty,
      completed_at: formatTimeIfKnown(restore.completedAt),
    },
  };
}
