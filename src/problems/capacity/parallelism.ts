import type { Cluster } from '../../model/cluster.ts';
import type { Job } from '../../model/job.ts';
import type { Waste } from '../../model/outlook.ts';
import { sum } from '../../model/sums.ts';
import { allocationOf } from '../../model/target.ts';
import { hasOwnCluster, tellsItsLoad, usableSubtasks } from '../../model/work.ts';
import type { MeasuredVertex } from '../common/vertices.ts';
import { backendOf, HEAP_PER_STATE_BYTE } from '../state/backend.ts';
import type { Peak } from './peak.ts';

/** Flink's smallest default. */
const DEFAULT_KEY_GROUPS = 128;
/** With more state than this for each byte of its cache, RocksDB may get much slower than it was measured. */
const STATE_PER_MANAGED_BYTE = 10;

/**
 * The smallest parallelism at which no subtask would be busier than `utilization`, given the `work` of the peak. Vertices
 * with fewer subtasks keep them. With infinite work, only the subtasks without a partition go.
 */
export function parallelismFor(vertices: readonly MeasuredVertex[], work: number, utilization: number): number {
  const isEnough = (each: MeasuredVertex, parallelism: number): boolean =>
    parallelism >= subtasksInUse(each) ||
    (tellsItsLoad(each.vertex, each.flow) && work * largestShare(each, parallelism) <= utilization);
  const most = Math.max(1, ...vertices.map(subtasksInUse));
  let parallelism = Math.min(most, Math.max(1, Math.floor(work)));
  while (parallelism < most && !vertices.every((each) => isEnough(each, parallelism))) parallelism++;
  return parallelism;
}

/** Kafka spreads each topic on its own, so the partitions of two topics may share a subtask while others have none. */
function subtasksInUse({ vertex, flow }: MeasuredVertex): number {
  return flow.source?.partitions?.length === 1 ? usableSubtasks(vertex, flow) : vertex.parallelism;
}

/** Partitions and key groups are not split, so the subtask that gets most has more than an even share. */
function largestShare({ vertex, flow }: MeasuredVertex, parallelism: number): number {
  // Nothing tells how a source without known partitions divides its input, so two subtasks' shares may land on one.
  const units = flow.source?.partitions ?? [
    flow.source ? vertex.parallelism : (vertex.keyGroups ?? DEFAULT_KEY_GROUPS),
  ];
  return sum(units.map((count) => Math.ceil(count / parallelism))) / sum(units);
}

/** Fewer slots have less memory between them, and the state must still fit. */
export function slotsForState(job: Job, { taskManagers, jvms }: Cluster, { state }: Peak): number {
  const { slots, managedMemory } = taskManagers?.size ?? {};
  const room =
    backendOf(job.checkpointConfig) === 'rocksdb'
      ? (managedMemory ?? 0) * STATE_PER_MANAGED_BYTE
      : (jvms?.taskmanager?.heapSize ?? 0) / (2 * HEAP_PER_STATE_BYTE);
  return slots && room > 0 ? Math.ceil((state / room) * slots) : 1;
}

/** What goes back if the job runs with `slots` fewer. In a session, they only become free for other jobs. */
export function savingOf(job: Job, cluster: Cluster, slots: number): Waste {
  const { resources, taskManagers, target } = cluster;
  const size = taskManagers?.size;
  if (!hasOwnCluster(job, cluster) || !size?.slots || !resources?.slots) return { slots };
  const used = resources.slots - (resources.freeSlots ?? 0);
  const fewer = Math.ceil(used / size.slots) - Math.ceil(Math.max(1, used - slots) / size.slots);
  if (fewer <= 0) return { slots, taskManagers: 0 };

  // Where Flink does not tell a TaskManager's size, the mean of the containers stands in. The JobManager's is among them.
  const { memory, vcores, containers } = allocationOf(target) ?? {};
  const total = (each: number | undefined, all: number | undefined): number | undefined => {
    const one = each ?? (all && containers ? all / containers : undefined);
    return one && Math.min(fewer * one, all ?? Infinity);
  };
  return { slots, taskManagers: fewer, memory: total(size.memory, memory), cores: total(size.cores, vcores) };
}
