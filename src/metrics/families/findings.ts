import type { Finding } from '../../model/finding.ts';
import { defineGroup, type Sample } from '../family.ts';
import { fleet, nameLabel, vertexLabel } from '../subjects.ts';

const IDENTITY = ['problem', 'severity', 'source', 'owner', 'flink_cluster', 'job_id', 'job_name'];

function identify({ problem, severity, source, owner, cluster, jobId, jobName }: Finding): (string | undefined)[] {
  return [problem, severity, source, owner, cluster, jobId, nameLabel(jobName)];
}

/** One series however many findings share its labels. */
function distinct(findings: readonly Finding[], labelsOf: (finding: Finding) => (string | undefined)[]): Sample[] {
  const samples = findings.map((finding): Sample => [labelsOf(finding), 1]);
  return [
    ...new Map(
      samples.map((sample) => [JSON.stringify(sample[0].map((value) => value?.toWellFormed() ?? '')), sample]),
    ).values(),
  ];
}

export const findings = defineGroup({
  title: 'Findings',
  subject: fleet,
  families: [
    {
      name: 'problem',
      help: '1 while a problem holds. Its labels never change meanwhile, so alert on this one. Only host_suspect has a host.',
      labels: [...IDENTITY, 'host'],
      samples: (verdict) =>
        distinct(verdict.findings, (finding) => [...identify(finding), finding.cluster ? undefined : finding.host]),
    },
    {
      name: 'problem_info',
      help: 'The cause and place of each finding, which may change while the problem holds.',
      labels: [...IDENTITY, 'cause', 'vertex_name', 'host'],
      samples: (verdict) =>
        distinct(verdict.findings, (finding) => [
          ...identify(finding),
          finding.cause,
          vertexLabel(finding.vertexName),
          finding.host,
        ]),
    },
  ],
});
