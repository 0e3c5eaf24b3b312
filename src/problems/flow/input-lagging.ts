import type { Point } from '../../history/series.ts';
import { HOUR, MINUTE } from '../../model/units.ts';
import { formatDuration, formatNumber } from '../../text/format.ts';
import { mention, placeOf } from '../common/wording.ts';
import { defineProblem, duration, type FindingDraft, UNDECIDED } from '../problem.ts';

/** A backlog moves up and down from reading to reading, so its trend is taken over this time. */
const TREND_TIME = 5 * MINUTE;
/** The history keeps about seven digits. */
const ROUNDING = 1e-6;

export const inputLagging = defineProblem({
  id: 'input_lagging',
  scope: 'live_job',
  severity: 'warning',
  condition:
    'A source operator needs more than `behind` to read its backlog at the current rate, or has read none of it for that long. The finding begins when the backlog is at a five-minute high. It ends at a five-minute low, or when the backlog is within `behind` again.',
  causes: [],
  parameters: { behind: duration('10m') },
  explains: [],
  appliesTo: ({ job }) => job.type !== 'batch',
  needs: ['flow'],
  detect({ job, flow, history }, { behind }) {
    const drafts: FindingDraft[] = [];
    let undecided = false;
    for (const vertex of job.graph?.vertices ?? []) {
      const { metrics, readRate, change } = flow.vertices[vertex.id] ?? {};
      const backlog = metrics?.pendingRecords;
      if (!backlog || (readRate && backlog / readRate <= behind)) continue;
      const trend = change && trendOf(backlog, history.minutes('backlog', TREND_TIME, vertex.id));
      if (trend === 'shrinking') continue;
      if (readRate === undefined || !trend) {
        undecided = true;
        continue;
      }
      const pace =
        readRate > 0
          ? `${formatDuration(backlog / readRate)} of work at ${formatNumber(readRate)} a second`
          : 'and reads none of them';
      const past = describeGrowth(backlog, history.minutes('backlog', HOUR, vertex.id));
      drafts.push({
        ...placeOf(vertex),
        // A counter that stands still vouches for the time since its previous reading.
        ...(readRate === 0 && { after: behind, since: change?.since }),
        summary: `${mention(vertex.name)} has a backlog of ${formatNumber(backlog)} records, ${pace}. ${past}`,
        advice:
          "Remove the job's bottleneck or raise its parallelism, before the input's retention deletes unread records.",
      });
    }
    return undecided && drafts.length === 0 ? UNDECIDED : drafts;
  },
});

/** A backlog between its recent lowest and highest has no trend, so noise neither starts nor ends a finding. */
function trendOf(backlog: number, recent: readonly Point[]): 'shrinking' | 'not_shrinking' | undefined {
  if (recent.length === 0) return undefined;
  if (recent.every(({ value }) => backlog >= value * (1 - ROUNDING))) return 'not_shrinking';
  return recent.every(({ value }) => backlog <= value * (1 + ROUNDING)) ? 'shrinking' : undefined;
}

function describeGrowth(backlog: number, lastHour: readonly Point[]): string {
  const [first] = lastHour;
  const span = (lastHour.at(-1)?.at ?? 0) - (first?.at ?? 0);
  if (!first || span < TREND_TIME || first.value >= backlog * 0.99) return 'It is not shrinking.';
  return `It has grown from ${formatNumber(Math.round(first.value))} in the last ${formatDuration(span)}.`;
}
