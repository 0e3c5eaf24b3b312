import { isWarmingUp, type VertexMeasurements } from '../../model/flow.ts';
import { formatNumber, formatPercent } from '../../text/format.ts';
import { describePlace, placeOf } from '../common/wording.ts';
import { defineProblem, type FindingDraft, number, ratio, UNDECIDED } from '../problem.ts';

export const dataSkew = defineProblem({
  id: 'data_skew',
  scope: 'live_job',
  severity: 'warning',
  condition:
    "One subtask of a vertex receives at least `ratio` times the mean records of the others, and is busy for over `busy` of its time. The job's tasks must have run for a minute.",
  causes: [],
  parameters: { ratio: number(3), busy: ratio(0.5) },
  explains: ['backpressure', 'checkpoint_slow', 'input_lagging'],
  appliesTo: ({ job }) => job.type !== 'batch',
  needs: ['flow'],
  detect({ job, flow }, parameters) {
    if (isWarmingUp(job, flow.readAt)) return UNDECIDED;
    const drafts: FindingDraft[] = [];
    for (const vertex of job.graph?.vertices ?? []) {
      const own = flow.vertices[vertex.id];
      if (!own || !isSkewed(own, parameters)) continue;
      const { skew = 0, busy, outliers } = own;
      if (!outliers || !('busiest' in outliers) || isWarmingUp(job, outliers.readAt)) return UNDECIDED;
      if (!outliers.busiest?.hasMostRecords) continue;
      const place = placeOf(vertex, outliers.busiest);
      drafts.push({
        ...place,
        summary: `${describePlace(place)} takes ${formatNumber(skew)} times the records of the other subtasks, and is busy ${formatPercent(busy?.max ?? 0)} of the time.`,
        advice:
          'More parallelism will not help. Find the hot key, then filter it, salt it or aggregate in two phases (`table.optimizer.agg-phase-strategy: TWO_PHASE` in SQL).',
      });
    }
    return drafts;
  },
  closerLook: {
    busiestSubtask: ({ vertex }, parameters) => isSkewed(vertex, parameters),
  },
});

function isSkewed({ skew = 0, busy }: VertexMeasurements, limits: Readonly<Record<'ratio' | 'busy', number>>): boolean {
  return skew >= limits.ratio && busy !== undefined && busy.max > limits.busy;
}
