import type { VNode } from 'preact';
import type { Capacity } from '../../../model/source.ts';
import { type Facts, Gauge } from './blocks.tsx';

export function usage(used: number | undefined, total: number | undefined): VNode | undefined {
  return used === undefined || !total ? undefined : <Gauge ratio={used / total} />;
}

export function capacityFacts(capacity: Capacity | undefined): Facts {
  return {
    'Memory in use': usage(capacity?.allocatedMemory, capacity?.memory),
    'Cores in use': usage(capacity?.allocatedVcores, capacity?.vcores),
  };
}
