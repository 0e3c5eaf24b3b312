import type { Retiree, Retirement, RetireRequest } from '../incidents/retirement.ts';
import { closest } from '../text/closest.ts';
import { oneLine } from '../text/format.ts';
import { listCandidates } from './candidates.ts';
import type { Json } from './json.ts';
import { qualifiedId, quoted } from './restore-wording.ts';

const CANDIDATES_LISTED = 50;

export function retireeJson({ jobName, jobId, cluster, owner }: Retiree): Json {
  return { job_name: jobName, job_id: jobId || undefined, flink_cluster: cluster, owner };
}

export function whyNotRetired(refusal: Exclude<Retirement, { kind: 'retired' }>, request: RetireRequest): string {
  const word = request.word ?? request.jobName ?? request.jobId ?? request.cluster ?? '';
  switch (refusal.kind) {
    case 'unknown': {
      const near = closest(
        word,
        refusal.names.filter((name) => name !== word),
      );
      const hint =
        near === undefined ? 'A job that has left the fleet has no findings.' : `Did you mean ${quoted(near)}?`;
      return `No job in the fleet matches ${quoted(word)}. ${hint}`;
    }
    case 'expected':
      return `${quoted(refusal.name)} is in expected_jobs, so it would be reported as missing. Take it out of that list, reload the config, and try again.`;
    case 'live': {
      const { jobName, cluster, state } = refusal.run;
      if (state === 'declared')
        return `The FlinkSessionJob of ${quoted(jobName)} says that it should run. Suspend or delete that resource, which ends its findings.`;
      return state === 'running'
        ? `${quoted(jobName)} is running on ${cluster}. Only a job that has ended can be retired. To quiet a running job, silence its alerts.`
        : `${quoted(jobName)} may still be running: ${cluster} does not answer, and has not been seen to end. If that cluster is gone for good, stop it or take it out of the config.`;
    }
    case 'ambiguous': {
      const { candidates } = refusal;
      const rows = candidates
        .slice(0, CANDIDATES_LISTED)
        .map((run) => [
          '',
          run.jobId ? qualifiedId(run) : run.cluster,
          quoted(run.jobName),
          oneLine(run.owner),
          run.state,
        ]);
      return listCandidates(word, rows, candidates.length, 'more');
    }
  }
}
