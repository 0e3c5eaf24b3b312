import { z } from 'zod';
import type { Capacity } from '../../model/source.ts';
import { parseReply, toAmount } from '../../parsing/tolerant.ts';
import { asList, field, MEBIBYTE } from './shapes.ts';

const NODE_STATES = ['active', 'lost', 'unhealthy', 'decommissioning', 'decommissioned', 'rebooted', 'shutdown'];
const MAX_QUEUES = 5000;
const MAX_QUEUE_DEPTH = 20;

const metrics = z.object({ clusterMetrics: z.record(z.string(), z.unknown()) });

export function readClusterMetrics(body: unknown): Omit<Capacity, 'queues'> {
  const figures = parseReply(metrics, body, "YARN's cluster metrics").clusterMetrics;
  const bytes = (megabytes: number | undefined): number | undefined => megabytes && megabytes * MEBIBYTE;
  const nodes = NODE_STATES.map((state) => [state, toAmount(figures[`${state}Nodes`])] as const);
  return {
    memory: bytes(toAmount(figures.totalMB)),
    allocatedMemory: bytes(toAmount(figures.allocatedMB)),
    vcores: toAmount(figures.totalVirtualCores),
    allocatedVcores: toAmount(figures.allocatedVirtualCores),
    nodes: Object.fromEntries(nodes.filter((entry): entry is [string, number] => entry[1] !== undefined)),
  };
}

/** Returns every queue by its full path, with its usage as a share of its maximum capacity. */
export function readQueues(body: unknown): Map<string, number | undefined> {
  const info = field(field(body, 'scheduler'), 'schedulerInfo');
  const queues = new Map<string, number | undefined>();
  const walk = (queue: unknown, parent: string | undefined, depth: number): void => {
    const name = field(queue, 'queueName');
    if ((typeof name !== 'string' && typeof name !== 'number') || depth > MAX_QUEUE_DEPTH || queues.size >= MAX_QUEUES)
      return;
    // The fair scheduler names a queue by its path. The capacity scheduler hides the path before Hadoop 3.4.
    const own = String(name).slice(0, 200).toWellFormed();
    const path = parent === undefined || own.startsWith(`${parent}.`) ? own : `${parent}.${own}`;
    queues.set(path, usedRatio(queue));
    const children = field(queue, 'queues') ?? field(queue, 'childQueues');
    for (const child of asList(field(children, 'queue') ?? children)) walk(child, path, depth + 1);
  };
  walk(field(info, 'rootQueue') ?? info, undefined, 0);
  return queues;
}

function usedRatio(queue: unknown): number | undefined {
  const amount = (name: string): number | undefined => toAmount(field(queue, name));
  const memory = (name: string): number | undefined => toAmount(field(field(queue, name), 'memory'));
  const share = (used?: number, max?: number): number | undefined =>
    used !== undefined && max ? used / max : undefined;
  const fairLimit = Math.min(memory('maxResources') ?? 0, memory('clusterResources') ?? Infinity);
  return (
    share(amount('absoluteUsedCapacity'), amount('absoluteMaxCapacity')) ??
    share(memory('usedResources'), fairLimit) ??
    share(amount('usedCapacity'), 100)
  );
}
