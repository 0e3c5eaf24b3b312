import { job } from '../../simulator/builders.ts';
import { EXCEPTIONS } from '../../simulator/exceptions.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../simulator/time.ts';
import { type DemoCase, oneJob, type Team } from './demo-case.ts';
import { JOIN, legacyGraph } from './graphs.ts';

/** One job has used up all the threads of this host. */
const SUSPECT_HOST = 'worker-13';

const AM_LIMIT = "Application is added to the scheduler and is not yet activated. Queue's AM resource limit exceeded.";

/** Clusters and jobs that do not run as they should. */
export function downCases(now: number): DemoCase[] {
  const ago = (minutes: number): number => now - minutes * MINUTE;
  // Ended jobs stay listed, so that a demo that is left running keeps showing them.
  const forgottenAt = now + 30 * DAY;
  const withoutJob = (name: string, owner: Team, startedAt: number) => ({ name, owner, startedAt, jobs: [] });
  const victim = (owner: Team, name: string, minutes: number): DemoCase =>
    oneJob(
      now,
      owner,
      {
        name,
        fault: {
          kind: 'crash_loop',
          since: ago(minutes),
          everyMs: 3 * MINUTE,
          subtask: 1,
          exception: EXCEPTIONS.threadLimit,
        },
        on: { hosts: [`worker-${minutes}`, SUSPECT_HOST] },
      },
      { problem: 'restart_loop', cause: 'thread_limit', vertex: 'Enrich', subtask: 1, host: SUSPECT_HOST },
    );
  const leak = oneJob(now, 'ads', {
    name: 'partner-webhooks',
    on: { hosts: [SUSPECT_HOST, 'worker-14'], fault: { kind: 'thread_leak', since: ago(40), threads: 7800 } },
  });
  return [
    oneJob(
      now,
      'payments',
      {
        name: 'billing-main',
        vertices: legacyGraph(100, 200, 44),
        fault: { kind: 'tasks_failed', since: ago(25), canceled: 43, subtask: 17, exception: EXCEPTIONS.heap },
        on: { version: '1.9.3' },
      },
      { problem: 'tasks_failed', cause: 'heap_oom', vertex: 'Enrich' },
    ),
    oneJob(
      now,
      'search',
      { name: 'index-updates', fault: { kind: 'no_slots', since: ago(12) } },
      { problem: 'tasks_not_running', cause: 'no_slots' },
    ),
    oneJob(
      now,
      'ads',
      {
        name: 'lookalike-model',
        startedAt: ago(24),
        fault: { kind: 'task_stuck', state: 'INITIALIZING', since: ago(24) },
      },
      { problem: 'tasks_not_running', cause: 'initializing', vertex: 'Enrich' },
    ),
    oneJob(
      now,
      'payments',
      {
        name: 'order-matching',
        vertices: JOIN,
        fault: { kind: 'crash_loop', since: ago(35), vertex: 'Look up customer', subtask: 2 },
        on: { version: '1.17.2' },
      },
      { problem: 'restart_loop', cause: 'user_code', vertex: 'Look up customer', subtask: 2 },
    ),
    victim('search', 'ranking-signals', 19),
    victim('logistics', 'route-planner', 20),
    victim('analytics', 'cohort-builder', 22),
    { cluster: leak.cluster, shows: [{ problem: 'host_suspect', host: SUSPECT_HOST }] },
    {
      cluster: {
        name: 'payments-session',
        owner: 'payments',
        version: '2.2.0',
        startedAt: ago(9000),
        jobs: [
          job({ name: 'ledger-mirror', startedAt: ago(8000) }),
          job({
            name: 'payouts',
            startedAt: ago(3000),
            end: { state: 'FAILED', at: ago(14), vertex: 'Store: Writer', exception: EXCEPTIONS.kafka },
            forgottenAt,
          }),
        ],
      },
      job: 'payouts',
      shows: [{ problem: 'job_failed', cause: 'external_system', vertex: 'Store: Writer' }],
    },
    oneJob(
      now,
      'analytics',
      { name: 'attribution', startedAt: ago(30), end: { state: 'FINISHED', at: ago(30) + 2 * SECOND }, forgottenAt },
      { problem: 'job_finished', cause: 'sources_ended' },
    ),
    oneJob(
      now,
      'logistics',
      { name: 'eta-predictions', on: { vanishesAt: now + 45 * SECOND } },
      { problem: 'job_vanished', cause: 'cluster_gone', needsWatching: true },
    ),
    {
      cluster: { name: 'fraud-rules', owner: 'payments', startedAt: now - 4 * DAY, behaviour: 'refuses' },
      shows: [{ problem: 'cluster_unreachable', needsWatching: true }],
    },
    {
      cluster: withoutJob('forgotten-session', 'search', now - 6 * DAY),
      shows: [{ problem: 'cluster_without_job', cause: 'never_had_job' }],
    },
    {
      cluster: { ...withoutJob('campaign-reports', 'ads', ago(42)), pending: { diagnostics: AM_LIMIT } },
      shows: [{ problem: 'application_pending' }],
    },
    {
      cluster: {
        ...withoutJob('warehouse-sync', 'logistics', now - HOUR),
        attempt: 2,
        end: { at: ago(17), state: 'FAILED', finalStatus: 'FAILED', exitCode: -104 },
      },
      shows: [{ problem: 'application_failed', cause: 'container_memory_kill' }],
    },
    oneJob(now, 'search', { name: 'product-embeddings' }, { problem: 'job_duplicated' }),
    oneJob(
      now,
      'search',
      { name: 'product-embeddings', startedAt: ago(300), on: { name: 'product-embeddings-test' } },
      { problem: 'job_duplicated' },
    ),
  ];
}
