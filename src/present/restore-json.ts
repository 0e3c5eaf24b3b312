import type { FoundJob, StoredRestorePoint } from '../model/archive.ts';
import type { Timestamp } from '../model/units.ts';
import { formatTimeIfKnown } from '../text/format.ts';
import type { Json } from './json.ts';
import { warningsOnJob, warningsOnPoint, whyNoPoint } from './restore-wording.ts';

export function restorePointJson(point: StoredRestorePoint): Json {
  return {
    job_name: point.jobName,
    job_id: point.jobId,
    flink_cluster: point.cluster,
    owner: point.owner,
    path: point.path,
    kind: point.kind,
    completed_at: formatTimeIfKnown(point.completedAt),
    certainty: point.certainty,
  };
}

/** The point that `restore-path` prints, or the reason why it prints none. */
export function restoreChoiceJson(found: FoundJob, now: Timestamp): Json {
  const { offered, job } = found;
  if (!offered)
    return { job_name: job.jobName, job_id: job.jobId, flink_cluster: job.cluster, error: whyNoPoint(found) };
  return {
    ...restorePointJson(offered),
    warnings: [...warningsOnPoint(offered, found, now), ...warningsOnJob(found, now)],
  };
}
