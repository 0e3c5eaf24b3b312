import { createHash } from 'node:crypto';
import type { Cluster } from '../model/cluster.ts';
import type { Graph, Job } from '../model/job.ts';
import { merged } from '../model/merged.ts';
import type { RunSettings } from '../model/run-settings.ts';

/** The job with its settings as they are known now. A setting that cannot be read at the moment keeps its value. */
export function withSettings(job: Job, { version, config: cluster }: Pick<Cluster, 'version' | 'config'>): Job {
  const { settings, type, tasks, graph, checkpointConfig: config } = job;
  // A batch job's graph grows stage by stage, and a job that waits for resources shows what it asks for.
  // Flink's reply cache can still hold that graph when the job already has its tasks.
  const isFinal = type !== 'batch' && tasks.total > 0 && graph?.vertices.some((vertex) => vertex.tasks.total > 0);
  const sizes = graph && isFinal ? graph.vertices.map(({ parallelism }) => parallelism) : [];
  const current = {
    flink_version: version === 'unknown' ? undefined : version,
    parallelism: sizes.length > 0 ? Math.max(...sizes) : undefined,
    tasks: sizes.length > 0 ? sizes.reduce((sum, size) => sum + size) : undefined,
    checkpoint_interval_seconds: config && (config.interval ?? 'off'),
    checkpoint_timeout_seconds: config?.timeout,
    checkpoint_min_pause_seconds: config?.minPause,
    checkpoint_mode: config?.mode,
    checkpoint_retention: config?.retention,
    checkpoint_storage: config?.storage,
    unaligned_checkpoints: config?.unaligned,
    state_backend: config?.stateBackend,
    graph: sizes.length > 0 && graph ? outlineOf(graph) : undefined,
    // A cluster that is deployed again may keep its id, and then an older reading is of the cluster before.
    ...(cluster && cluster.readAt >= job.startedAt && cluster.runSettings),
  };
  const changed = Object.entries(current).filter(([name, value]) => value !== undefined && value !== settings[name]);
  return changed.length === 0
    ? job
    : { ...job, settings: merged(settings, Object.fromEntries(changed) as RunSettings) };
}

/** Such as `3 vertices (9f2c)`. The hash changes with the operators, but not with the numbers that SQL's planner gives them. */
function outlineOf({ vertices }: Graph): string {
  const parts = vertices.map(({ name, inputs }) => `${name.replace(/\[\d+\]/g, '')} ${inputs.length}`).sort();
  const hash = createHash('sha256').update(parts.join('\n')).digest('hex').slice(0, 4);
  return `${vertices.length} ${vertices.length === 1 ? 'vertex' : 'vertices'} (${hash})`;
}
