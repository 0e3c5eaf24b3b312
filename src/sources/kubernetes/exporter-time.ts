import type { Seconds } from '../../model/units.ts';
import { toExporterTime } from '../clock-offset.ts';
import type { FlinkDeployment } from './flink-deployments.ts';
import type { Service } from './services.ts';

// These move the times of Kubernetes' objects to the exporter's clock. The operator writes some of them, and its clock
// is taken to be the API server's.

export function serviceInExporterTime(service: Service, offset: Seconds): Service {
  if (offset === 0) return service;
  const { metadata } = service;
  return {
    ...service,
    metadata: {
      ...metadata,
      creationTimestamp: toExporterTime(metadata.creationTimestamp, offset),
      deletionTimestamp: toExporterTime(metadata.deletionTimestamp, offset),
    },
  };
}

export function deploymentInExporterTime(deployment: FlinkDeployment, offset: Seconds): FlinkDeployment {
  if (offset === 0) return deployment;
  return {
    ...deployment,
    createdAt: toExporterTime(deployment.createdAt, offset),
    reconciledAt: toExporterTime(deployment.reconciledAt, offset),
    jobChangedAt: toExporterTime(deployment.jobChangedAt, offset),
  };
}
