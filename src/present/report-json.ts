import type { Availability } from '../model/availability.ts';
import type { RecordCount, Report, ReportedJob } from '../model/report.ts';
import { formatTime, formatTimeIfKnown } from '../text/format.ts';
import type { Json } from './json.ts';
import { wasteJson } from './outlook-json.ts';
import { describeComparisons } from './report-wording.ts';

// The field names here are the public interface.

const NOTHING: Json = {};

function ratio(value: number | undefined, decimals = 4): number | undefined {
  return value === undefined ? undefined : Number(value.toFixed(decimals));
}

function count(report: Report, counted: RecordCount): Json {
  const caveats = describeComparisons(report, counted).filter(({ hasCaveat }) => hasCaveat);
  return {
    records: counted.records,
    day_over_day: ratio(counted.dayOverDay),
    week_over_week: ratio(counted.weekOverWeek),
    coverage: ratio(counted.coverage),
    day_before_coverage: ratio(counted.dayBeforeCoverage),
    week_before_coverage: ratio(counted.weekBeforeCoverage),
    note: caveats.map(({ text }) => text).join(' ') || undefined,
  };
}

function identity({ jobName, jobId, cluster, clusterName, owner }: Partial<ReportedJob>): Json {
  return { job_name: jobName, job_id: jobId, flink_cluster: cluster, cluster_name: clusterName, owner };
}

function availability({ ratio: share, up, down, unmeasured, incidents }: Availability): Json {
  return {
    ratio: ratio(share, 6),
    up_seconds: Math.round(up),
    down_seconds: Math.round(down),
    unmeasured_seconds: Math.round(unmeasured),
    incidents,
  };
}

export function reportSummaryJson(report: Report): Json {
  const { date, lastDate, from, to, timezone, owner, partial, updatedAt } = report;
  const { ratio: share, ...times } = report.availability.length > 0 ? availability(report.totalAvailability) : NOTHING;
  return {
    date,
    last_date: lastDate,
    from: formatTime(from),
    to: formatTime(to),
    timezone,
    owner,
    partial,
    has_data: updatedAt !== undefined,
    updated_at: formatTimeIfKnown(updatedAt),
    ...count(report, report),
    availability_ratio: share,
    ...times,
  };
}

export function reportListsJson(report: Report): Readonly<Record<string, readonly Json[]>> {
  return {
    owners: report.owners.map((each) => ({ owner: each.owner, ...count(report, each) })),
    top_jobs: report.topJobs.map((each) => ({ job_name: each.jobName, owner: each.owner, ...count(report, each) })),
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
    availability: report.availability.map((each) => ({
      job_name: each.jobName,
      job_key: each.jobKey,
      owner: each.owner,
      ...availability(each),
    })),
    availability_by_owner: report.availabilityByOwner.map(({ owner, jobs, ...each }) => ({
      owner,
      jobs,
      ...availability(each),
    })),
    at_risk: report.atRisk.map((each) => ({
      ...identity(each),
      source: each.source,
      risk: each.risk,
      when: each.when,
      expected_at: formatTimeIfKnown(each.at),
      description: each.description,
      problem: each.problem,
      summary: each.summary,
    })),
    waste: report.waste.map((each) => ({ ...identity(each), ...wasteJson(each) })),
    waste_by_owner: report.wasteByOwner.map(({ owner, jobs, ...each }) => ({ owner, jobs, ...wasteJson(each) })),
    job_versions: report.jobVersions.map((each) => ({ version: each.version, ...identity(each) })),
  };
}
