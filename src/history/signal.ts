import type { Cluster } from '../model/cluster.ts';
import type { FlinkMetric, VertexFlow } from '../model/flow.ts';
import type { Job } from '../model/job.ts';
import type { FlinkTime } from '../model/units.ts';

/** Takes the latest reading of a signal. `at` is by the JobManager's clock. A reading is taken only once. */
export type Recorder = (value: number | undefined, at: FlinkTime | undefined, vertexId?: string) => void;

/** One figure of a job, or of each of its vertices, that the history keeps. */
export interface Signal {
  /** A gauge is kept as it is. A counter is kept as its growth per second. */
  readonly type: 'gauge' | 'counter';
  /** The poller adds this metric to the one request that it makes for each vertex. */
  readonly flinkMetric?: FlinkMetric;
  read(record: Recorder, job: Job, cluster: Cluster): void;
}

export function perVertex(type: Signal['type'], read: (vertex: VertexFlow) => number | undefined): Signal {
  return {
    type,
    read(record, { flow }) {
      for (const id in flow?.vertices) {
        const vertex = flow.vertices[id];
        if (vertex) record(read(vertex), vertex.readAt, id);
      }
    },
  };
}

/** A signal for each vertex that has this metric, on its task or on any of its operators. */
export function fromFlinkMetric(type: Signal['type'], name: string, aggregate: FlinkMetric['aggregate']): Signal {
  return { ...perVertex(type, ({ metrics }) => metrics[name]), flinkMetric: { name, aggregate } };
}
