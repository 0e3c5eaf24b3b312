import type { Config } from '../config/schema.ts';
import { checkpointConfigGroup, checkpointGroup } from './families/checkpoints.ts';
import { clusterGroup } from './families/clusters.ts';
import { findings } from './families/findings.ts';
import { customGroup, fleetGroup, flowGroup } from './families/flow.ts';
import { jobGroup, recoveryGroup } from './families/jobs.ts';
import { jvmGroup } from './families/jvms.ts';
import { sourceGroup } from './families/sources.ts';
import { vertexGroup } from './families/vertices.ts';
import { applicationGroup, capacityGroup } from './families/yarn.ts';
import type { Group } from './family.ts';

/** Every family about the fleet. The reference, the alerts and the dashboards are derived from it or checked against it. */
export const GROUPS: readonly Group[] = [
  findings,
  sourceGroup,
  clusterGroup,
  jobGroup,
  checkpointGroup,
  checkpointConfigGroup,
  recoveryGroup,
  flowGroup,
  fleetGroup,
  vertexGroup,
  jvmGroup,
  applicationGroup,
  capacityGroup,
];

export function groupsFor({ metrics, custom_metrics }: Config): Group[] {
  return [...GROUPS.filter((group) => metrics.vertices || group !== vertexGroup), customGroup(custom_metrics)];
}
