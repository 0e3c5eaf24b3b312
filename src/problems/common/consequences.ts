/** What any job that has stopped working also shows. */
export const STANDSTILL = [
  'checkpoints_failing',
  'checkpoints_stale',
  'checkpoint_slow',
  'backpressure',
  'data_skew',
  'watermark_stalled',
  'throughput_low',
  'input_lagging',
] as const;

/** What follows when a job is gone. */
export const ABSENCE = ['cluster_without_job', 'job_missing'] as const;
