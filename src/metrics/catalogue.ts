import { type Config, sourcesOf } from '../config/schema.ts';
import type { SourceConfig } from '../config/source-schemas.ts';
import { checkpointConfigGroup, checkpointGroup } from './families/checkpoints.ts';
import { clusterGroup } from './families/clusters.ts';
import { problemGroup } from './families/findings.ts';
import { customGroup, fleetGroup, flowGroup } from './families/flow.ts';
import { jobGroup, recoveryGroup } from './families/jobs.ts';
import { jvmGroup } from './families/jvms.ts';
import { sourceGroup } from './families/sources.ts';
import { vertexGroup } from './families/vertices.ts';
import { applicationGroup, capacityGroup } from './families/yarn.ts';
import type { Group } from './family.ts';

function groups(sources: readonly SourceConfig[]): Group[] {
  return [
    problemGroup,
    sourceGroup,
    clusterGroup,
    jobGroup,
    checkpointGroup,
    checkpointConfigGroup,
    recoveryGroup,
    flowGroup,
    fleetGroup(sources),
    vertexGroup,
    jvmGroup,
    applicationGroup,
    capacityGroup,
  ];
}

/**
 * These are all metric families about the fleet. The reference, alerts and dashboards are generated from this list or
 * checked against it.
 */
export const GROUPS: readonly Group[] = groups([]);

export function groupsFor(config: Config): Group[] {
  const wanted = groups(sourcesOf(config)).filter((group) => config.metrics.vertices || group !== vertexGroup);
  return [...wanted, customGroup(config.custom_metrics)];
}
