import type { ProblemSettings } from '../config/problem-schema.ts';
import type { FlinkApi } from '../flink/api.ts';
import type { MetricQuery } from '../flink/metric-query.ts';
import type { VertexMetricIds } from '../flink/vertex-metric-ids.ts';
import { type Cluster, type JvmComponent, loneJob } from '../model/cluster.ts';
import type { Job } from '../model/job.ts';
import { RequestError, ThrottledError } from '../model/request-error.ts';
import type { Seconds, Timestamp } from '../model/units.ts';
import type { PollContext } from './context.ts';

/** What collectors remember so as not to ask twice. None of it is worth storing. */
export interface ClusterNotes {
  readonly jvmIds: Partial<Record<JvmComponent, MetricQuery>>;
  readonly jobs: Map<string, JobNotes>;
}

export interface JobNotes {
  /** The job's `changedAt` when a route last said 404, or when its answer was provisional. */
  readonly askedAt: Partial<Record<'graph' | 'checkpointConfig' | 'checkpoints', Timestamp>>;
  uptime?: Seconds;
  readonly vertexIds: Map<string, { readonly ids: VertexMetricIds; readonly at: Timestamp }>;
}

/** One pass over a cluster that answers. Collectors read and write the fleet through it. */
export class Visit {
  readonly api: FlinkApi;
  readonly context: PollContext;
  readonly notes: ClusterNotes;
  readonly #id: string;
  readonly #isStopped: () => boolean;
  #cluster: Cluster;
  #abandoned = false;

  constructor(cluster: Cluster, api: FlinkApi, context: PollContext, notes: ClusterNotes, isStopped: () => boolean) {
    this.#isStopped = isStopped;
    this.#id = cluster.target.id;
    this.#cluster = cluster;
    this.api = api;
    this.context = context;
    this.notes = notes;
  }

  /** As it is now: other polls change it while this one waits. */
  get cluster(): Cluster {
    this.#cluster = this.context.fleet.clusters.get(this.#id) ?? { ...this.#cluster, up: undefined };
    return this.#cluster;
  }

  /** By the JobManager's clock. */
  now(): Timestamp {
    return this.context.clock() + this.#cluster.clockOffset;
  }

  job(id: string): Job | undefined {
    return this.cluster.jobs.find((job) => job.id === id);
  }

  settings(job?: Job): ProblemSettings {
    return this.context.policy.settingsFor(this.#cluster.target, (job ?? loneJob(this.#cluster))?.name).problems;
  }

  notesOn({ id }: Job): JobNotes {
    const notes = this.notes.jobs.get(id) ?? { askedAt: {}, vertexIds: new Map() };
    this.notes.jobs.set(id, notes);
    return notes;
  }

  /** What `read` gives, or `otherwise` if a request fails. One endpoint's failure spoils no other's. */
  async attempt<T>(read: () => Promise<T>, otherwise: T): Promise<T> {
    if (this.#abandoned || this.#isStopped() || !this.cluster.up) return otherwise;
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof RequestError || error instanceof ThrottledError)) throw error;
      // The rest of the pass would only add to the load of a server that is gone, or of a queue that is full.
      this.#abandoned ||= error instanceof ThrottledError || error.info.cause === 'refused';
      return otherwise;
    }
  }

  updateCluster(changes: Partial<Cluster>): void {
    if (!this.#isStopped()) this.context.fleet.updateCluster(this.#id, changes);
  }

  /** Dropped if the job has been taken over meanwhile, since the reading is then of the run before. */
  updateJob(job: Job, changes: Partial<Job>): void {
    if (this.#isStopped() || this.job(job.id)?.startedAt !== job.startedAt) return;
    this.context.fleet.updateJob(this.#id, job.id, changes);
  }
}
