import type { StoredEvent } from '../model/event.ts';
import { formatTime } from '../text/format.ts';
import type { Json } from './json.ts';

export function eventJson({ details, ...event }: StoredEvent): Json {
  return {
    kind: event.kind,
    at: formatTime(event.at),
    last_at: formatTime(event.lastAt),
    count: event.count,
    source: event.source,
    flink_cluster: event.cluster,
    job_key: event.jobKey,
    job_id: event.jobId,
    job_name: event.jobName,
    owner: event.owner,
    problem: details.problem,
    severity: details.severity,
    cause: details.cause,
    summary: details.summary,
    vertex_id: details.vertexId,
    vertex_name: details.vertexName,
    subtask: details.subtask,
    host: details.host,
    what: details.what,
    from: details.from,
    to: details.to,
    path: details.path,
  };
}
