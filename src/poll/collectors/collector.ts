import { isFullyRunning, type Job, REPLY_CACHE } from '../../model/job.ts';
import type { JobReading } from '../../model/read-errors.ts';
import { RequestError } from '../../model/request-error.ts';
import { type FlinkTime, MINUTE } from '../../model/units.ts';
import { Unread, type Visit } from '../visit.ts';

/** Reads one aspect of a job, when there may be something new to learn about it. */
export interface JobCollector {
  /** A request error is noted on the job under this name. A collector that only adds a place to a finding has none. */
  readonly reading?: JobReading;
  isDue(job: Job, visit: Visit): boolean;
  collect(job: Job, visit: Visit): Promise<Partial<Job>>;
}

/** How long a diagnosis is kept before the subtasks are read again. */
export const DIAGNOSIS_LIFETIME = 5 * MINUTE;

/** The job has changed since the reading, or so shortly before it that Flink's cache may have hidden the change. */
export function isOutdated(readAt: FlinkTime | undefined, { changedAt }: Job, now: FlinkTime): boolean {
  const settledAt = changedAt + REPLY_CACHE;
  return readAt === undefined || readAt < Math.min(changedAt, now) || (readAt < settledAt && now >= settledAt);
}

/** Flink answers 404 about the checkpoints of a batch job, or of a job without tasks. Any other 404 is a request error. */
export function refuseWrongNotFound(job: Job): void {
  if (job.type === 'streaming' && isFullyRunning(job))
    throw new RequestError({ cause: 'server_error', message: 'the answer was 404, although the job runs' }, 404);
}

export async function runCollectors(collectors: readonly JobCollector[], jobId: string, visit: Visit): Promise<void> {
  let job = visit.job(jobId);
  for (const collector of collectors) {
    const asked = job;
    const { reading } = collector;
    // After a request error the reading is tried again, so that the error never outlives its cause.
    if (!asked || !(collector.isDue(asked, visit) || (reading && asked.readErrors[reading] && !asked.end))) continue;
    const result = await visit.attempt(() => collector.collect(asked, visit));
    if (reading) visit.report(asked, reading, result);
    else if (!(result instanceof Unread)) visit.updateJob(asked, result);
    job = visit.job(jobId);
  }
}
