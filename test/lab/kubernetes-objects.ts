// Objects as Flink and its operator make them.

export interface KubernetesObject {
  apiVersion: string;
  kind: string;
  metadata: { name: string; namespace?: string; [key: string]: unknown };
  [key: string]: unknown;
}

export interface ObjectOptions {
  namespace?: string;
  labels?: Record<string, string>;
  metadata?: object;
  spec?: object;
  status?: object;
}

export function restService(cluster: string, port: number, options: ObjectOptions = {}): KubernetesObject {
  const { namespace = 'streaming', metadata, spec, status } = options;
  const labels = { type: 'flink-native-kubernetes', app: cluster, ...options.labels };
  return {
    apiVersion: 'v1',
    kind: 'Service',
    metadata: { name: `${cluster}-rest`, namespace, labels, ...metadata },
    spec: { ports: [{ name: 'rest', port }], ...spec },
    status,
  };
}

/** By default an application that runs and has been stable. */
export function flinkDeployment(name: string, options: ObjectOptions = {}): KubernetesObject {
  const { namespace = 'streaming', labels, metadata, spec, status } = options;
  return {
    apiVersion: 'flink.apache.org/v1beta1',
    kind: 'FlinkDeployment',
    metadata: { name, namespace, labels, ...metadata },
    spec: { flinkVersion: 'v1_20', job: { state: 'running' }, ...spec },
    status: {
      lifecycleState: 'STABLE',
      jobManagerDeploymentStatus: 'READY',
      jobStatus: { state: 'RUNNING' },
      ...status,
    },
  };
}

export function namespaceNamed(name: string, labels?: Record<string, string>): KubernetesObject {
  return { apiVersion: 'v1', kind: 'Namespace', metadata: { name, labels } };
}

/** A stand-in for an operator's definition: the right names, and any content. */
export function definitionOf(apiVersion: string, kind: string): KubernetesObject {
  const [group, name] = apiVersion.split('/');
  const plural = `${kind.toLowerCase()}s`;
  const schema = { openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true } };
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${group}` },
    spec: {
      group,
      scope: 'Namespaced',
      names: { kind, plural },
      versions: [{ name, served: true, storage: true, schema }],
    },
  };
}
