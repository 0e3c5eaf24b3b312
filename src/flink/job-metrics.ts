import type { Seconds } from '../model/units.ts';
import { toAmount, toSeconds } from '../parsing/tolerant.ts';
import { type FlinkApi, jobPath } from './api.ts';
import { metricQuery } from './metric-query.ts';
import { readValues } from './metrics.ts';

export interface JobMetrics {
  readonly uptime?: Seconds;
  readonly restarts?: number;
  readonly rescales?: number;
}

const IDS = metricQuery(['uptime', 'numRestarts', 'fullRestarts', 'numRescales']);
const ANY_ID = metricQuery(['numRunningJobs']);

export async function readJobMetrics(api: FlinkApi, jobId: string): Promise<JobMetrics> {
  const values = await readValues(api, `${jobPath(jobId)}/metrics`, IDS);
  return {
    uptime: toSeconds(values.get('uptime')),
    restarts: toAmount(values.get('numRestarts') ?? values.get('fullRestarts')),
    rescales: toAmount(values.get('numRescales')),
  };
}

/** Flink fetches metrics only when asked, and answers that request from the fetch before. */
export async function startMetricFetch(api: FlinkApi): Promise<void> {
  await readValues(api, '/jobmanager/metrics', ANY_ID);
}
