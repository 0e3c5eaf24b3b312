import { type Job, REPLY_CACHE } from '../../model/job.ts';
import { MINUTE, type Timestamp } from '../../model/units.ts';
import type { Visit } from '../visit.ts';

/** Reads one aspect of a job, when there may be something new to learn about it. */
export interface JobCollector {
  isDue(job: Job, visit: Visit): boolean;
  collect(job: Job, visit: Visit): Promise<Partial<Job>>;
  /** What becomes unknown when a request fails. */
  readonly onFailure?: Partial<Job>;
}

/** How long a diagnosis stands before the subtasks are read again. */
export const DIAGNOSIS_LIFETIME = 5 * MINUTE;

/** The job has changed since the reading, or so shortly before it that Flink's cache may have hidden the change. */
export function isOutdated(readAt: Timestamp | undefined, { changedAt }: Job, now: Timestamp): boolean {
  const settledAt = changedAt + REPLY_CACHE;
  return readAt === undefined || readAt < Math.min(changedAt, now) || (readAt < settledAt && now >= settledAt);
}

export async function runCollectors(collectors: readonly JobCollector[], jobId: string, visit: Visit): Promise<void> {
  let job = visit.job(jobId);
  for (const collector of collectors) {
    const asked = job;
    if (!asked || !collector.isDue(asked, visit)) continue;
    const changes = await visit.attempt<Partial<Job> | undefined>(
      () => collector.collect(asked, visit),
      collector.onFailure,
    );
    if (changes) visit.updateJob(asked, changes);
    job = visit.job(jobId);
  }
}
