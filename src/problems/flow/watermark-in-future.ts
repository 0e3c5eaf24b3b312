import { formatDuration, formatTime } from '../../text/format.ts';
import { mention, placeOf } from '../common/wording.ts';
import { defineProblem, duration, FINE } from '../problem.ts';

export const watermarkInFuture = defineProblem({
  id: 'watermark_in_future',
  scope: 'live_job',
  severity: 'critical',
  condition: 'A watermark is at least `ahead` in the future. A lead of up to 14 hours is usually a time zone offset.',
  causes: [],
  parameters: { ahead: duration('24h') },
  explains: ['watermark_stalled', 'throughput_low'],
  appliesTo: ({ job }) => job.type !== 'batch',
  needs: ['flow'],
  detect({ job, flow: { vertices }, now }, { ahead }) {
    for (const vertex of job.graph?.vertices ?? []) {
      const flow = vertices[vertex.id];
      const watermark = Math.max(flow?.emittedWatermark?.max ?? 0, flow?.inputWatermark?.max ?? 0);
      if (watermark - now < ahead) continue;
      return [
        {
          ...placeOf(vertex),
          summary: `The watermark of ${mention(vertex.name)} is at ${formatTime(watermark)}, ${formatDuration(watermark - now)} ahead of the clock. Windows drop correct records as late.`,
          advice:
            'A watermark never goes back. Filter implausible event times in front of the watermark assigner, check their unit, and restart the job.',
        },
      ];
    }
    return FINE;
  },
});
