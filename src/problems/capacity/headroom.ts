import type { JobHistory } from '../../history/history.ts';
import { meanOf } from '../../history/series.ts';
import type { Flow } from '../../model/flow.ts';
import { inputLagOf } from '../../model/flow-summary.ts';
import type { Job, Vertex } from '../../model/job.ts';
import { merged } from '../../model/merged.ts';
import { type Headroom, MAX_HEADROOM } from '../../model/outlook.ts';
import { MINUTE } from '../../model/units.ts';
import type { JobVerdict } from '../../model/verdict.ts';
import { tellsItsLoad } from '../../model/work.ts';
import { titleOf } from '../common/vertices.ts';
import { catchUpOf, TREND_TIME } from '../flow/catching-up.ts';

type Outlook = Pick<JobVerdict, 'headroom' | 'catchesUpIn' | 'neverCatchesUp'>;

export function outlookOf(job: Job, flow: Flow, history: JobHistory): Outlook | undefined {
  if (job.type === 'batch') return undefined;
  const catchUp = catchUpOf(job, flow, history);
  return merged(catchUp, { headroom: headroomOf(job, flow, history, catchUp) });
}

/**
 * A subtask that is busy 40% of its time could take 2.5 times its records. Flink's autoscaler calls that the true
 * processing rate. The busiest subtask is full first, so it sets the limit for the job.
 */
function headroomOf(
  job: Job,
  flow: Flow,
  history: JobHistory,
  { catchesUpIn, neverCatchesUp }: Outlook,
): Headroom | undefined {
  let busiest: Vertex | undefined;
  let highest = -1;
  let isUpperBound = flow.coverage === 'partial';
  for (const vertex of job.graph?.vertices ?? []) {
    const own = flow.vertices[vertex.id];
    if (own && !tellsItsLoad(vertex, own)) isUpperBound = true;
    if (own?.busy && own.busy.max > highest) [busiest, highest] = [vertex, own.busy.max];
  }
  // Tasks that have just started count as fully busy.
  const sinceStart = flow.readAt - job.modifiedAt - MINUTE;
  if (!busiest || sinceStart <= 0) return undefined;
  const load = meanOf(history.minutes('load', Math.min(TREND_TIME, sinceStart - MINUTE)))?.value ?? highest;
  if (load < 0.5 && !meanOf(history.minutes('records_in', TREND_TIME))?.value) return undefined;

  // A job that catches up reads more than arrives, and that surplus is headroom too.
  const surplus = catchesUpIn ? (inputLagOf(flow) ?? 0) / catchesUpIn : 0;
  const ratio = neverCatchesUp ? 0 : Math.min(MAX_HEADROOM, (1 + surplus) / load - 1);
  return { ratio, vertexId: busiest.id, vertexTitle: titleOf(busiest), isUpperBound: isUpperBound && ratio > 0 };
}
