import type { VertexFlow } from '../../model/flow.ts';
import type { Vertex } from '../../model/job.ts';
import type { JobVerdict } from '../../model/verdict.ts';
import { defineGroup, type SubjectKind } from '../family.ts';
import { identifyJob, JOB_LABELS, jobs, vertexLabel } from '../subjects.ts';

interface VertexSubject {
  readonly jobVerdict: JobVerdict;
  readonly vertex: Vertex;
  readonly flow?: VertexFlow;
}

const VERTEX_LABELS = [...JOB_LABELS, 'vertex_id', 'vertex_name'] as const;

const vertices: SubjectKind<VertexSubject, typeof VERTEX_LABELS> = {
  labels: VERTEX_LABELS,
  *all(verdict) {
    for (const jobVerdict of jobs.all(verdict)) {
      if (!jobVerdict.measured) continue;
      for (const vertex of jobVerdict.job.graph?.vertices ?? [])
        yield { jobVerdict, vertex, flow: jobVerdict.job.flow?.vertices[vertex.id] };
    }
  },
  identify: ({ jobVerdict, vertex }) => [...identifyJob(jobVerdict), vertex.id, vertexLabel(vertex.name)],
};

export const vertexGroup = defineGroup({
  title: 'Vertex',
  subject: vertices,
  families: [
    { name: 'vertex_parallelism', help: 'Subtasks of the vertex.', samples: ({ vertex }) => vertex.parallelism },
    {
      name: 'vertex_busy_ratio',
      help: 'Share of time that the busiest subtask is busy. From Flink 1.13.',
      samples: ({ flow }) => flow?.busy?.max,
    },
    {
      name: 'vertex_backpressured_ratio',
      help: 'Share of time that the worst subtask is backpressured. From Flink 1.13.',
      samples: ({ flow }) => flow?.backpressured?.max,
    },
    {
      name: 'vertex_skew_ratio',
      help: 'Highest record rate of any subtask, divided by the mean of the others. 1 means no skew. Capped at 1000.',
      samples: ({ flow }) => flow?.skew,
    },
    {
      name: 'vertex_records_in_total',
      help: 'Records from other vertices, since its tasks started.',
      samples: ({ flow }) => flow?.recordsIn,
    },
    {
      name: 'vertex_records_out_total',
      help: 'Records to other vertices, since its tasks started.',
      samples: ({ flow }) => flow?.recordsOut,
    },
  ],
});
