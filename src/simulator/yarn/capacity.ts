import { allocationOf, applicationState, type YarnScene } from './applications.ts';

const NODE_MB = 131_072;
const NODE_VCORES = 64;

interface Usage {
  mb: number;
  vcores: number;
  containers: number;
  readonly applications: Record<string, number>;
}

function usageOf({ deployments, now }: YarnScene): { total: Usage; queues: Map<string, Usage>; nodes: number } {
  const none = (): Usage => ({ mb: 0, vcores: 0, containers: 0, applications: {} });
  const total = none();
  const queues = new Map([['default', none()]]);
  for (const { spec } of deployments.values()) {
    const queue = queues.get(spec.queue) ?? none();
    queues.set(spec.queue, queue);
    const state = applicationState(spec, now);
    if (!state) continue;
    const { mb, vcores, containers } = allocationOf(spec, now);
    for (const usage of [total, queue]) {
      usage.mb += mb;
      usage.vcores += vcores;
      usage.containers += containers;
      usage.applications[state] = (usage.applications[state] ?? 0) + 1;
    }
  }
  // The cluster is as large as its fleet needs, with a third to spare.
  return { total, queues, nodes: Math.max(4, Math.ceil((total.mb * 1.5) / NODE_MB)) };
}

export function clusterMetrics(scene: YarnScene): object {
  const { total, nodes } = usageOf(scene);
  const { RUNNING = 0, ACCEPTED = 0, FINISHED = 0, FAILED = 0, KILLED = 0 } = total.applications;
  return {
    appsSubmitted: RUNNING + ACCEPTED + FINISHED + FAILED + KILLED,
    appsCompleted: FINISHED,
    appsPending: ACCEPTED,
    appsRunning: RUNNING,
    appsFailed: FAILED,
    appsKilled: KILLED,
    reservedMB: 0,
    availableMB: nodes * NODE_MB - total.mb,
    allocatedMB: total.mb,
    totalMB: nodes * NODE_MB,
    reservedVirtualCores: 0,
    availableVirtualCores: nodes * NODE_VCORES - total.vcores,
    allocatedVirtualCores: total.vcores,
    totalVirtualCores: nodes * NODE_VCORES,
    containersAllocated: total.containers,
    containersReserved: 0,
    containersPending: ACCEPTED,
    totalNodes: nodes,
    activeNodes: nodes,
    lostNodes: 0,
    unhealthyNodes: 0,
    decommissionedNodes: 0,
    rebootedNodes: 0,
    ...(scene.yarn.version !== '2.7.3' && { decommissioningNodes: 0, shutdownNodes: 0, pendingMB: 0 }),
  };
}

/** Every queue is a leaf under the root, with an equal share. */
export function schedulerInfo(scene: YarnScene): object {
  const { version, scheduler } = scene.yarn;
  const { total, queues, nodes } = usageOf(scene);
  const totalMb = nodes * NODE_MB;
  const resources = (share: number): object => ({
    memory: Math.floor(totalMb * share),
    vCores: Math.floor(nodes * NODE_VCORES * share),
  });
  const used = (usage: Usage): object => ({ memory: usage.mb, vCores: usage.vcores });

  if (scheduler === 'fair') {
    const fairQueue = (queueName: string, usage: Usage, share: number): object => ({
      queueName,
      schedulingPolicy: 'fair',
      minResources: resources(0),
      maxResources: resources(1),
      usedResources: used(usage),
      fairResources: resources(share),
      steadyFairResources: resources(share),
      clusterResources: resources(1),
    });
    const queue = [...queues].map(([name, usage]) => ({
      type: 'fairSchedulerLeafQueueInfo',
      ...fairQueue(`root.${name}`, usage, 1 / queues.size),
      numActiveApps: usage.applications.RUNNING ?? 0,
      numPendingApps: usage.applications.ACCEPTED ?? 0,
    }));
    const childQueues = version === '2.7.3' ? queue : { queue };
    return { type: 'fairScheduler', rootQueue: { ...fairQueue('root', total, 1), childQueues } };
  }

  const capacityQueue = (path: string, usage: Usage, share: number): object => ({
    queueName: path.replace('root.', ''),
    queuePath: version === '3.4.1' ? path : undefined,
    capacity: 100 * share,
    usedCapacity: (100 * usage.mb) / (totalMb * share),
    maxCapacity: 100,
  });
  const queue = [...queues].map(([name, usage]) => {
    const { RUNNING = 0, ACCEPTED = 0 } = usage.applications;
    return {
      type: 'capacitySchedulerLeafQueueInfo',
      ...capacityQueue(`root.${name}`, usage, 1 / queues.size),
      state: 'RUNNING',
      absoluteCapacity: 100 / queues.size,
      absoluteMaxCapacity: 100,
      absoluteUsedCapacity: (100 * usage.mb) / totalMb,
      resourcesUsed: used(usage),
      numApplications: RUNNING + ACCEPTED,
      numActiveApplications: RUNNING,
      numPendingApplications: ACCEPTED,
      numContainers: usage.containers,
    };
  });
  return { type: 'capacityScheduler', ...capacityQueue('root', total, 1), queues: { queue } };
}
