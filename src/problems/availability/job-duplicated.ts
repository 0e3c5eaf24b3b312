import { formatList } from '../../text/format.ts';
import { defineProblem, FINE } from '../problem.ts';

export const jobDuplicated = defineProblem({
  id: 'job_duplicated',
  scope: 'live_job',
  severity: 'info',
  condition: "Two live jobs of one source share a name that is not one of Flink's defaults.",
  causes: [],
  parameters: {},
  explains: [],
  needs: [],
  detect({ job: { lineage } }) {
    if (lineage.twins.length === 0) return FINE;
    return [
      {
        summary: `A job of the same name also runs on ${formatList([...new Set(lineage.twins)])}.`,
        advice: 'If both write to the same place, cancel one. Otherwise give each its own `pipeline.name`.',
      },
    ];
  },
});
