import type { Finding } from '../../../model/finding.ts';
import type { VertexFlow } from '../../../model/flow.ts';
import type { Vertex } from '../../../model/job.ts';
import { allTasksUp, TASK_STATES } from '../../../model/tasks.ts';
import type { JobRow } from '../../../present/selection.ts';
import { pressureOn } from '../../../problems/common/pressure.ts';
import { formatPercent } from '../../../text/format.ts';

const MIN_BACKPRESSURE_SHOWN = 0.1;

export interface VertexStatus extends Vertex {
  /** This is set only while the job is being measured. */
  readonly flow?: VertexFlow;
  /** `busy` and `backpressured` are the shares of time of the worst subtask. */
  readonly busy?: number;
  readonly backpressured: number;
  /** The caption describes the vertex's load, or else the state of its tasks. */
  readonly caption: string;
  /** This is the worst finding that names the vertex. */
  readonly finding?: Finding;
}

export function vertexStatuses({ verdict: { job, measured }, findings }: JobRow): VertexStatus[] {
  return (job.graph?.vertices ?? []).map((vertex) => {
    const flow = measured ? job.flow?.vertices[vertex.id] : undefined;
    const backpressured = pressureOn(flow);
    // Task states are outdated if the job has since ended or its cluster has stopped answering.
    const outdated = !measured && vertex.tasks.running > 0;
    return {
      ...vertex,
      flow,
      busy: flow?.busy?.max,
      backpressured: backpressured >= MIN_BACKPRESSURE_SHOWN ? backpressured : 0,
      caption: outdated ? '' : captionOf(vertex, flow, backpressured),
      finding: findings.find(({ vertexId }) => vertexId === vertex.id),
    };
  });
}

function captionOf({ tasks }: Vertex, flow: VertexFlow | undefined, backpressured: number): string {
  if (!allTasksUp(tasks)) {
    const state = TASK_STATES.findLast((each) => each !== 'running' && each !== 'finished' && tasks[each] > 0);
    return state ? `${tasks[state]} ${state}` : 'waiting';
  }
  if (tasks.running === 0) return 'finished';
  if (backpressured >= MIN_BACKPRESSURE_SHOWN && backpressured > (flow?.busy?.max ?? 0))
    return `backpressured ${formatPercent(backpressured)}`;
  if (flow?.busy) return `busy ${formatPercent(flow.busy.max)}`;
  return flow?.inputPool ? `input ${formatPercent(flow.inputPool.max)} full` : 'running';
}
