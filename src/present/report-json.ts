import type { DailyReport, JobIdentity, RecordCount } from '../model/archive.ts';
import { formatTime } from '../text/format.ts';
import type { Json } from './json.ts';

// The field names here are the public interface.

function ratio(value: number | undefined): number | undefined {
  return value === undefined ? undefined : Number(value.toFixed(4));
}

function count({ records, dayOverDay, weekOverWeek }: RecordCount): Json {
  return { records, day_over_day: ratio(dayOverDay), week_over_week: ratio(weekOverWeek) };
}

function identity({ jobName, jobId, cluster, owner }: Partial<JobIdentity>): Json {
  return { job_name: jobName, job_id: jobId, flink_cluster: cluster, owner };
}

export function reportSummaryJson(report: DailyReport): Json {
  const { date, timezone, partial, updatedAt } = report;
  return {
    date,
    timezone,
    partial,
    has_data: updatedAt !== undefined,
    updated_at: updatedAt === undefined ? undefined : formatTime(updatedAt),
    ...count(report),
    coverage: ratio(report.coverage),
    day_before_coverage: ratio(report.dayBeforeCoverage),
    week_before_coverage: ratio(report.weekBeforeCoverage),
  };
}

export function reportListsJson(report: DailyReport): Readonly<Record<string, readonly Json[]>> {
  return {
    owners: report.owners.map((each) => ({ owner: each.owner, ...count(each) })),
    top_jobs: report.topJobs.map((each) => ({ job_name: each.jobName, owner: each.owner, ...count(each) })),
    findings: report.findings.map(({ problem, severity, summary, ...job }) => ({
      ...identity(job),
      problem,
      severity,
      summary,
    })),
    big_state: report.bigState.map((each) => ({
      ...identity(each),
      size_bytes: each.size,
      average_size_bytes: each.averageSize,
    })),
    checkpoint_audit: report.checkpointAudit.map((each) => ({ ...identity(each), issues: each.issues })),
    versions: report.versions.map(({ version, clusters, jobs }) => ({ version, clusters, jobs })),
    failure_causes: report.failureCauses.map(({ cause, failures, jobs }) => ({ cause, failures, jobs })),
    capacity: report.capacity.map((each) => ({
      source: each.source,
      memory_bytes: each.memory,
      allocated_memory_bytes: each.allocatedMemory,
      vcores: each.vcores,
      allocated_vcores: each.allocatedVcores,
      nodes: each.nodes,
    })),
    queues: report.capacity.flatMap(({ source, queues }) =>
      queues.map(({ name, usedRatio }) => ({ source, queue: name, used_ratio: ratio(usedRatio) })),
    ),
  };
}
