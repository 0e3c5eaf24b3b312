import type { JobHistory } from '../../history/history.ts';
import type { Flow, VertexFlow } from '../../model/flow.ts';
import type { Job, Vertex } from '../../model/job.ts';
import { MINUTE, type Seconds, type Timestamp } from '../../model/units.ts';
import { formatDuration, formatTime } from '../../text/format.ts';
import { describePlace, mention, placeOf } from '../common/wording.ts';
import { defineProblem, duration, FINE, type FindingDraft, UNDECIDED } from '../problem.ts';

interface Emitter {
  readonly vertex: Vertex;
  readonly flow: VertexFlow;
}

export const watermarkStalled = defineProblem({
  id: 'watermark_stalled',
  scope: 'live_job',
  severity: 'warning',
  condition:
    'Records arrive at a vertex, but its input watermark does not advance, or stays unset while a source subtask emits one. Jobs without watermarks are not reported. The finding names the source operator that holds the watermark back, if there is one.',
  causes: [],
  parameters: { after: duration('10m') },
  explains: ['throughput_low', 'big_state'],
  appliesTo: ({ job }) => job.type !== 'batch',
  needs: ['flow'],
  detect({ job, flow, history, once }, { after }) {
    let undecided = false;
    for (const vertex of job.graph?.vertices ?? []) {
      const own = flow.vertices[vertex.id];
      if (!own?.inputWatermark || !own.recordsIn || own.change?.watermarkMoved) continue;
      const emitters = emittersAbove(job, flow, vertex);
      const watermark = own.inputWatermark.min;
      if (watermark === undefined && !emitters.some((each) => each.flow.emittedWatermark?.max !== undefined)) continue;
      const holder = emitters.find((each) => holdsBack(each, watermark));

      if (once) {
        const since = estimateSince(job, flow, after, watermark, holder);
        if (since !== undefined) return [{ ...describe(vertex, watermark, holder), since, after }];
      } else if (!own.change || own.readAt < flow.readAt) {
        undecided = true;
      } else if (own.change.recordsIn > 0 || hadArrivals(history, vertex, after / 2)) {
        // A watermark never goes back, so one that is the same at two readings stood still in between.
        return [{ ...describe(vertex, watermark, holder), since: own.change.since, after }];
      }
    }
    return undecided ? UNDECIDED : FINE;
  },
  closerLook: {
    oldestWatermark: ({ emittedWatermark: { min = -Infinity, max } = {} }, { after }) =>
      max !== undefined && max - min >= after / 2,
  },
});

/** A watermark also stops when the input stops, so it counts as stalled only if records have arrived. */
function hadArrivals(history: JobHistory, { id }: Vertex, span: Seconds): boolean {
  return history.minutes('arrivals_without_watermark', span, id).some(({ value }) => value > 0);
}

/** A single reading cannot show movement, so the stall is dated by how far the sibling subtasks are ahead. */
function estimateSince(
  job: Job,
  flow: Flow,
  after: Seconds,
  watermark?: Timestamp,
  holder?: Emitter,
): Timestamp | undefined {
  if (watermark === undefined) return job.modifiedAt;
  const newest = holder?.flow.emittedWatermark?.max;
  // Subtasks always differ by a few seconds, and a single sweep would list every job as pending.
  if (newest === undefined || newest - watermark < Math.min(MINUTE, after)) return undefined;
  return Math.max(job.modifiedAt, flow.readAt - (newest - watermark));
}

function holdsBack({ flow: { emittedWatermark } }: Emitter, watermark: Timestamp | undefined): boolean {
  return emittedWatermark !== undefined && emittedWatermark.min === watermark;
}

function emittersAbove(job: Job, flow: Flow, vertex: Vertex): Emitter[] {
  const above = new Set(vertex.inputs);
  const emitters: Emitter[] = [];
  for (const candidate of job.graph?.vertices.toReversed() ?? []) {
    if (!above.has(candidate.id)) continue;
    for (const input of candidate.inputs) above.add(input);
    const own = flow.vertices[candidate.id];
    if (own?.emittedWatermark) emitters.push({ vertex: candidate, flow: own });
  }
  return emitters;
}

function describe(vertex: Vertex, watermark: Timestamp | undefined, holder: Emitter | undefined): FindingDraft {
  const state =
    watermark === undefined ? 'it has never had a watermark' : `its watermark stands at ${formatTime(watermark)}`;
  const lead = `Records arrive at ${mention(vertex.name)} but ${state}, so no window or timer fires.`;
  const advice =
    'Let quiet partitions go idle with `withIdleness()` (`table.exec.source.idle-timeout` in SQL), and run no more source subtasks than there are partitions.';
  if (!holder) return { ...placeOf(vertex), summary: lead, advice };
  const place = placeOf(holder.vertex, holder.flow.outliers?.oldestWatermark);
  const newest = holder.flow.emittedWatermark?.max;
  const gap =
    watermark && newest && newest > watermark ? `, ${formatDuration(newest - watermark)} behind its siblings` : '';
  return { ...place, summary: `${lead} ${describePlace(place)} holds it back${gap}.`, advice };
}
