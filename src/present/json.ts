import { type Finding, type PendingFinding, pendingOf } from '../model/finding.ts';
import { inputLagOf, pendingRecordsOf, watermarkOf } from '../model/flow-summary.ts';
import type { Job } from '../model/job.ts';
import { type JobReading, listReadErrors } from '../model/read-errors.ts';
import type { UsualInput } from '../model/usual.ts';
import type { ClusterVerdict, JobVerdict, Verdict } from '../model/verdict.ts';
import { worstFirst } from '../problems/explanations.ts';
import { formatTime, formatTimeIfKnown } from '../text/format.ts';
import { forecastJson, outlookJson, wasteJson } from './outlook-json.ts';

// The field names here are the public interface. JSON leaves out what is undefined.

export type Json = Readonly<Record<string, unknown>>;

const READING_NAMES: Readonly<Record<JobReading, string>> = {
  graph: 'graph',
  checkpointConfig: 'checkpoint_config',
  vertices: 'vertex_metrics',
  checkpoints: 'checkpoints',
  failures: 'exceptions',
  flow: 'metrics',
};

export function findingJson(finding: Finding): Json {
  return {
    problem: finding.problem,
    severity: finding.severity,
    cause: finding.cause,
    reason: finding.reason,
    system: finding.system,
    source: finding.source,
    flink_cluster: finding.cluster,
    job_id: finding.jobId,
    job_name: finding.jobName,
    owner: finding.owner,
    vertex_id: finding.vertexId,
    vertex_name: finding.vertexName,
    subtask: finding.subtask,
    host: finding.host,
    dependency: finding.dependency,
    since: formatTime(finding.since),
    summary: finding.summary,
    advice: finding.advice,
    forecast: finding.forecast && forecastJson(finding.forecast),
    waste: finding.waste && wasteJson(finding.waste),
    victims: finding.victims?.map(({ cluster, jobId, jobName, owner }) => ({
      flink_cluster: cluster,
      job_id: jobId,
      job_name: jobName,
      owner,
    })),
  };
}

function pendingJson(pending: readonly PendingFinding[]): Json[] {
  return pending
    .toSorted(worstFirst)
    .map((each) => ({ ...findingJson(each), wait_seconds: each.wait, waited_seconds: Math.floor(each.waited) }));
}

export function checkJson({ findings, pending }: Verdict): Json {
  return { findings: findings.map(findingJson), pending: pendingJson(pending) };
}

export function jobJson(verdict: JobVerdict, findings: readonly Finding[]): Json {
  const { job, cluster, status, pending, healthy, measured, sharedCauses } = verdict;
  return {
    source: cluster.target.source,
    flink_cluster: cluster.target.id,
    job_key: job.key,
    job_id: job.id,
    job_name: job.name,
    owner: job.owner,
    job_type: job.type,
    state: measured || job.end ? job.state : undefined,
    status,
    healthy,
    started_at: formatTimeIfKnown(job.startedAt),
    ended_at: formatTimeIfKnown(job.end?.at),
    retired: job.retired,
    ...(measured && measurements(job)),
    ...outlookJson(verdict),
    usual_input: verdict.usualInput && usualInputJson(verdict.usualInput),
    read_errors: measured ? readErrorsJson(verdict) : undefined,
    findings: findings.map(findingJson),
    pending: pendingJson(pending),
    shared_causes: sharedCauses?.map(({ problem, host, dependency }) => ({ problem, host, dependency })),
  };
}

function usualInputJson(usual: UsualInput): Json {
  if (usual.learning) return { learning: true, learning_until: formatTime(usual.until) };
  const [low, high, rate] = [usual.low, usual.high, usual.rate].map((each) => each && Number(each.toPrecision(3)));
  return { learning: false, low, high, rate };
}

/** `since` is moved to the exporter's clock, which the `since` of a finding uses too. */
function readErrorsJson({ job, cluster }: JobVerdict): Json[] | undefined {
  const errors = listReadErrors(job.readErrors).map(([reading, { since, message }]) => ({
    reading: READING_NAMES[reading],
    since: formatTime(since - cluster.clockOffset),
    message,
  }));
  return errors.length > 0 ? errors : undefined;
}

function measurements({ tasks, restarts, checkpoints, failureRun, checkpointConfig, flow, records }: Job): Json {
  return {
    tasks,
    restarts: restarts?.count,
    checkpoints: checkpoints && {
      interval_seconds: checkpointConfig?.interval,
      completed: checkpoints.counts.completed,
      failed: checkpoints.counts.failed,
      consecutive_failures: failureRun.count,
      size_bytes: checkpoints.latestCompleted?.size,
      average_size_bytes: checkpoints.averageSize,
      duration_seconds: checkpoints.latestCompleted?.duration,
      completed_at: formatTimeIfKnown(checkpoints.latestCompleted?.endedAt),
    },
    records_in: records.in,
    records_out: records.out,
    input_lag_seconds: inputLagOf(flow),
    pending_records: pendingRecordsOf(flow),
    watermark: formatTimeIfKnown(watermarkOf(flow)),
  };
}

export function clusterJson(
  { cluster, status, jobs, findings, problems }: ClusterVerdict,
  healthy: boolean | undefined,
): Json {
  const { target, resources, requestError } = cluster;
  return {
    source: target.source,
    flink_cluster: target.id,
    cluster_name: target.name,
    owner: cluster.owner,
    user: target.user,
    queue: target.queue,
    namespace: target.namespace,
    phase: target.phase,
    up: cluster.up,
    status,
    healthy,
    version: cluster.version ?? 'unknown',
    url: cluster.route?.url,
    error: requestError && { cause: requestError.cause, message: requestError.message, url: requestError.url },
    last_success_at: formatTimeIfKnown(cluster.lastSuccessAt),
    taskmanagers: resources?.taskManagers,
    slots: resources?.slots,
    free_slots: resources?.freeSlots,
    jobs: jobs.length,
    findings: findings.map(findingJson),
    pending: pendingJson(pendingOf(problems)),
  };
}
