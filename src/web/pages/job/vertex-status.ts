import type { Finding } from '../../../model/finding.ts';
import type { VertexFlow } from '../../../model/flow.ts';
import type { Vertex } from '../../../model/job.ts';
import { allTasksUp, TASK_STATES } from '../../../model/tasks.ts';
import type { JobRow } from '../../../present/selection.ts';
import { pressureOn } from '../../../problems/common/pressure.ts';
import { formatPercent } from '../../../text/format.ts';

const NOTICEABLY_HELD = 0.1;

export interface VertexStatus extends Vertex {
  /** Only while it is current. */
  readonly flow?: VertexFlow;
  /** Shares of time, of the worst subtask. */
  readonly busy?: number;
  readonly held: number;
  /** Its load in a few words, or else what its tasks do. */
  readonly caption: string;
  /** The worst finding that names it. */
  readonly blame?: Finding;
}

export function vertexStatuses({ verdict: { job, measured }, findings }: JobRow): VertexStatus[] {
  return (job.graph?.vertices ?? []).map((vertex) => {
    const flow = measured ? job.flow?.vertices[vertex.id] : undefined;
    const held = pressureOn(flow);
    // Tasks that were last seen running say nothing about a job that has since gone silent or ended.
    const outdated = !measured && vertex.tasks.running > 0;
    return {
      ...vertex,
      flow,
      busy: flow?.busy?.max,
      held: held >= NOTICEABLY_HELD ? held : 0,
      caption: outdated ? '' : captionOf(vertex, flow, held),
      blame: findings.find(({ vertexId }) => vertexId === vertex.id),
    };
  });
}

function captionOf({ tasks }: Vertex, flow: VertexFlow | undefined, held: number): string {
  if (!allTasksUp(tasks)) {
    const state = TASK_STATES.findLast((each) => each !== 'running' && each !== 'finished' && tasks[each] > 0);
    return state ? `${tasks[state]} ${state}` : 'waiting';
  }
  if (tasks.running === 0) return 'finished';
  if (held >= NOTICEABLY_HELD && held > (flow?.busy?.max ?? 0)) return `held back ${formatPercent(held)}`;
  if (flow?.busy) return `busy ${formatPercent(flow.busy.max)}`;
  return flow?.inputPool ? `input ${formatPercent(flow.inputPool.max)} full` : 'running';
}
