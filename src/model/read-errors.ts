import type { FlinkTime } from './units.ts';

/** The parts of a job that are read with requests of their own, and how a sentence names them. */
export const JOB_READINGS = {
  graph: 'graph',
  checkpointConfig: 'checkpoint settings',
  checkpoints: 'checkpoints',
  failures: 'exceptions',
  flow: 'metrics',
  vertices: 'metrics of some vertices',
} as const;
export type JobReading = keyof typeof JOB_READINGS;

export interface ReadError {
  /** When the first of the failed attempts was made. */
  readonly since: FlinkTime;
  readonly message: string;
}

/** The readings whose latest attempt failed. The job keeps their last good values, to compare the next ones with. */
export type ReadErrors = Readonly<Partial<Record<JobReading, ReadError>>>;

export const NO_READ_ERRORS: ReadErrors = {};

/** Records the outcome of one attempt. Without a `message`, the attempt succeeded. */
export function withReadResult(errors: ReadErrors, reading: JobReading, now: FlinkTime, message?: string): ReadErrors {
  if (message !== undefined) return { ...errors, [reading]: { since: errors[reading]?.since ?? now, message } };
  if (!errors[reading]) return errors;
  const others = listReadErrors(errors).filter(([name]) => name !== reading);
  return others.length === 0 ? NO_READ_ERRORS : Object.fromEntries(others);
}

export function listReadErrors(errors: ReadErrors): [JobReading, ReadError][] {
  return Object.entries(errors) as [JobReading, ReadError][];
}
