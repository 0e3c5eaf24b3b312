import { expect, test } from 'vitest';
import { createPolicy } from '../../src/config/policy.ts';
import { History } from '../../src/history/history.ts';
import type { Cluster } from '../../src/model/cluster.ts';
import type { ProblemState } from '../../src/model/finding.ts';
import type { Job } from '../../src/model/job.ts';
import { PROBLEMS } from '../../src/problems/catalogue.ts';
import { evaluateCluster } from '../../src/problems/engine/evaluate-cluster.ts';
import { parseConfig } from '../../src/runtime/config.ts';
import { readOneCluster } from '../support/one-cluster.ts';

const policy = createPolicy(parseConfig({}), PROBLEMS);
const healthy = await readOneCluster();
const readAt = healthy.lastSuccessAt ?? 0;
const ALL_LATE = { cause: 'cpu', interval: 75, detailInterval: 300, stretch: 5, lasted: 600 } as const;
const LISTS_LATE = { ...ALL_LATE, detailInterval: 60 };

function evaluate(changes: Partial<Cluster>, now = readAt, earlier: readonly ProblemState[] = []) {
  const context = { policy, history: new History(), once: false, source: undefined, fleetHasDropped: false };
  return evaluateCluster({ ...healthy, ...changes }, { ...context, now, earlier, runsOfJob: () => [] });
}

test('a job without figures is unknown only if the overload is the reason', () => {
  const statusOf = (overload: Cluster['overload'], changes: Partial<Job>) =>
    evaluate({ overload, jobs: healthy.jobs.map((job) => ({ ...job, ...changes })) }).jobs[0]?.status;
  const restarted = { flow: undefined };
  const neverRead = { flow: undefined, restarts: undefined };
  expect(statusOf(ALL_LATE, {})).toBe('healthy');
  expect(statusOf(ALL_LATE, restarted)).toBe('unknown');
  expect(statusOf(LISTS_LATE, restarted)).toBe('healthy');
  expect(statusOf(LISTS_LATE, neverRead)).toBe('unknown');
});

test('a pause of the process does not count towards a wait, although the readings are still usable', () => {
  const jvms = { readAt: readAt + healthy.clockOffset, complete: true, jobmanager: { heapUsedRatio: 0.99 } };
  const pressed = { overload: ALL_LATE, jvms };
  const waitedAfter = (seconds: number) =>
    evaluate(pressed, readAt + seconds, evaluate(pressed).problems).problems.find(
      ({ problem }) => problem === 'memory_pressure',
    )?.waited;
  expect(waitedAfter(60)).toBe(60);
  expect(waitedAfter(400)).toBe(0);
});
