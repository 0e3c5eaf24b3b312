import type { StoredRestorePoint } from '../model/archive.ts';
import { formatTime } from '../text/format.ts';
import type { Json } from './json.ts';

export function restorePointJson(point: StoredRestorePoint): Json {
  return {
    job_name: point.jobName,
    job_id: point.jobId,
    flink_cluster: point.cluster,
    owner: point.owner,
    path: point.path,
    kind: point.kind,
    completed_at: formatTime(point.completedAt),
    certainty: point.certainty,
  };
}
