import type { Finding } from '../model/finding.ts';
import { explains, explainsOthers } from '../problems/explanations.ts';

/** A root cause, and the findings that follow from it. */
export interface FindingGroup {
  readonly root: Finding;
  readonly consequences: readonly Finding[];
}

/** Puts each finding beneath the one that explains it. `findings` must be worst first. */
export function groupByRootCause(findings: readonly Finding[]): FindingGroup[] {
  const groups: { root: Finding; consequences: Finding[] }[] = [];
  const causesAt = new Map<string, { finding: Finding; consequences: Finding[] }[]>();
  for (const finding of findings) {
    const lookIn =
      finding.cluster === undefined
        ? [`job ${finding.jobName}`]
        : [`cluster ${finding.cluster}`, `source ${finding.source}`];
    const cause = lookIn.flatMap((key) => causesAt.get(key) ?? []).find((each) => explains(each.finding, finding));
    const consequences = cause?.consequences ?? [];
    if (cause) consequences.push(finding);
    else groups.push({ root: finding, consequences });

    if (!explainsOthers(finding)) continue;
    const fileUnder =
      finding.cluster === undefined
        ? [`source ${finding.source}`]
        : [`cluster ${finding.cluster}`, `job ${finding.jobName}`];
    for (const key of fileUnder) {
      const filed = causesAt.get(key) ?? [];
      filed.push({ finding, consequences });
      causesAt.set(key, filed);
    }
  }
  return groups;
}
