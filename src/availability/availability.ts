import type { Availability, JobAvailability, RunningStretch } from '../model/availability.ts';
import { compareText } from '../model/compare-text.ts';
import { lengthOf } from '../model/downtime.ts';
import type { JobDowntime, Stretch } from '../model/incident.ts';
import type { Seconds } from '../model/units.ts';
import { cut } from './stretches.ts';

/** When a job ran. Its stretches do not overlap. */
export interface JobRunningTime extends Pick<JobAvailability, 'jobKey' | 'jobName' | 'owner'> {
  readonly stretches: readonly RunningStretch[];
}

/** Both lists leave out batch and ad hoc jobs. */
export interface JobTimes {
  readonly running: readonly JobRunningTime[];
  /** It is already cut to the range. */
  readonly down: readonly JobDowntime[];
}

/** Returns the jobs that ran or were down within the range, the worst first. */
export function availabilityOfJobs({ running, down: downtime }: JobTimes, range: Stretch): JobAvailability[] {
  const ran = new Map(running.map((job) => [job.jobKey, job]));
  const wasDown = new Map(downtime.map((job) => [job.jobKey, job]));
  return [...new Map<string, JobRunningTime | JobDowntime>([...wasDown, ...ran]).values()]
    .map(({ jobKey, jobName, owner }) => {
      const stretches = ran.get(jobKey)?.stretches.flatMap((stretch) => cut(stretch, range)) ?? [];
      return { jobKey, jobName, owner, ...availabilityOf(stretches, wasDown.get(jobKey)) };
    })
    .filter(({ up, down, unmeasured }) => up + down + unmeasured > 0)
    .sort((a, b) => worstFirst(a, b) || compareText(a.jobName, b.jobName));
}

/** Down time takes precedence, because the incident may know of time that nobody watched. */
function availabilityOf(running: readonly RunningStretch[], downtime: JobDowntime | undefined): Availability {
  const { stretches: down = [], incidents = 0 } = downtime ?? {};
  let up = 0;
  let unmeasured = 0;
  for (const stretch of running) {
    const notDown = stretch.to - stretch.from - overlap(stretch, down);
    const upWithin = Math.min(stretch.measured, notDown);
    up += upWithin;
    unmeasured += Math.min(stretch.unmeasured, notDown - upWithin);
  }
  return withRatio({ up, down: lengthOf(down), unmeasured, incidents });
}

function overlap({ from, to }: Stretch, others: readonly Stretch[]): Seconds {
  return others.reduce((sum, other) => sum + Math.max(0, Math.min(to, other.to) - Math.max(from, other.from)), 0);
}

/** Each job weighs as much as the time for which it was up or down. */
export function totalOf(jobs: readonly Availability[]): Availability {
  const sum = (field: 'up' | 'down' | 'unmeasured' | 'incidents'): number =>
    jobs.reduce((total, job) => total + job[field], 0);
  return withRatio({ up: sum('up'), down: sum('down'), unmeasured: sum('unmeasured'), incidents: sum('incidents') });
}

function withRatio(times: Availability): Availability {
  const { up, down } = times;
  return { ...times, ratio: up + down > 0 ? up / (up + down) : undefined };
}

/** What was never measured comes after all that was down, and before all that was not. */
export function worstFirst(a: Availability, b: Availability): number {
  const rank = ({ ratio }: Availability): number => ratio ?? 1 - Number.EPSILON;
  return rank(a) - rank(b) || b.down - a.down;
}
