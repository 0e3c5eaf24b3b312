import { listJvmMetrics, readJobManagerJvm, readTaskManagerJvm, readTaskManagerJvms } from '../../flink/jvm-metrics.ts';
import type { Jvm, JvmComponent, Jvms } from '../../model/cluster.ts';
import type { Seconds } from '../../model/units.ts';
import type { Visit } from '../visit.ts';
import { DIAGNOSIS_LIFETIME } from './collector.ts';

/** A healthy TaskManager has one or two hundred. */
const MANY_THREADS = 500;
const MAX_CENSUS_SIZE = 200;

const READERS = { jobmanager: readJobManagerJvm, taskmanager: readTaskManagerJvms };

export async function collectJvms(visit: Visit): Promise<Jvms> {
  const before = visit.cluster.jvms;
  const readAt = visit.now();
  const elapsed = readAt - (before?.readAt ?? readAt);
  const read = async (component: JvmComponent): Promise<Jvm | undefined> =>
    withGcRatio(await visit.attempt(() => readWorst(visit, component), undefined), before?.[component], elapsed);
  const jobmanager = await read('jobmanager');
  const taskmanager = visit.cluster.resources?.taskManagers === 0 ? undefined : await read('taskmanager');
  return { readAt, jobmanager, taskmanager, census: taskmanager && (await takeCensus(visit, taskmanager)) };
}

async function readWorst(visit: Visit, component: JvmComponent): Promise<Jvm | undefined> {
  const { jvmIds } = visit.notes;
  const ids = jvmIds[component] ?? (await listJvmMetrics(visit.api, component));
  const jvm = await READERS[component](visit.api, ids);
  jvmIds[component] = jvm && ids;
  return jvm;
}

/** Before Flink 1.19 there is only the total pause time. Both differences are lower bounds for the worst JVM. */
function withGcRatio(jvm: Jvm | undefined, before: Jvm | undefined, elapsed: Seconds): Jvm | undefined {
  if (!jvm?.gcTime || jvm.gcRatio !== undefined || !before?.gcTime || elapsed <= 0) return jvm;
  const paused = Math.max(0, jvm.gcTime.max - before.gcTime.max, jvm.gcTime.mean - before.gcTime.mean);
  // Two readings this close may come from one fetch.
  if (paused === 0 && elapsed < 15) return { ...jvm, gcRatio: before.gcRatio };
  return { ...jvm, gcRatio: Math.min(1, paused / elapsed) };
}

/** Aggregates do not say whose figures are the worst. */
async function takeCensus(visit: Visit, worst: Jvm): Promise<Jvms['census']> {
  const { taskManagers, jvms } = visit.cluster;
  const readAt = visit.now();
  const all = taskManagers?.list ?? [];
  if (all.length === 1) return { readAt, list: all.map(({ id, host }) => ({ id, host, ...worst })) };

  const { enabled, gc_ratio, heap_ratio } = visit.settings().memory_pressure;
  const strained = enabled && ((worst.gcRatio ?? 0) >= gc_ratio || (worst.heapUsedRatio ?? 0) > heap_ratio);
  if (all.length === 0 || (!strained && (worst.threads ?? 0) < MANY_THREADS)) return undefined;
  if (jvms?.census && readAt - jvms.census.readAt < 2 * DIAGNOSIS_LIFETIME) return jvms.census;

  const ids = visit.notes.jvmIds.taskmanager;
  if (!ids) return undefined;
  const list = [];
  for (const each of all.slice(0, MAX_CENSUS_SIZE)) {
    list.push({ ...each, ...(await visit.attempt(() => readTaskManagerJvm(visit.api, each.id, ids), undefined)) });
  }
  return { readAt, list };
}
