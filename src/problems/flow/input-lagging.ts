import { formatDuration, formatNumber } from '../../text/format.ts';
import { mention, placeOf } from '../common/wording.ts';
import { defineProblem, duration, FINE, type FindingDraft } from '../problem.ts';

export const inputLagging = defineProblem({
  id: 'input_lagging',
  scope: 'live_job',
  severity: 'warning',
  condition:
    "A source's backlog is over `behind` of work at its present rate, and is not shrinking. A source that reads nothing must have had its backlog for that long.",
  causes: [],
  parameters: { behind: duration('10m') },
  explains: [],
  detect({ job }, { behind }) {
    if (job.type === 'batch') return FINE;
    if (!job.flow?.compared) return 'unknown';
    const symptoms: FindingDraft[] = [];
    for (const vertex of job.graph?.vertices ?? []) {
      const { pendingRecords, readRate, backlogMark } = job.flow.vertices[vertex.id] ?? {};
      if (!pendingRecords || readRate === undefined || !backlogMark || backlogMark.shrinking) continue;
      const work = readRate > 0 ? pendingRecords / readRate : job.flow.readAt - backlogMark.at;
      if (work <= behind) continue;
      const pace =
        readRate > 0
          ? `${formatDuration(work)} of work at ${formatNumber(readRate)} a second`
          : 'and reads none of them';
      symptoms.push({
        ...placeOf(vertex),
        summary: `${mention(vertex.name)} has a backlog of ${formatNumber(pendingRecords)} records, ${pace}. It is not shrinking.`,
        advice:
          "Remove the job's bottleneck or raise its parallelism, before the input's retention deletes unread records.",
      });
    }
    return symptoms;
  },
});
