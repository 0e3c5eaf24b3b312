import { isAdHoc } from '../model/ad-hoc.ts';
import type { Cluster } from '../model/cluster.ts';
import type { Job, Lineage } from '../model/job.ts';
import { isDefaultJobName } from '../model/names.ts';
import { lostWith } from './job-changes.ts';
import { type Run, takesOver } from './succession.ts';

const TWINS_NAMED = 5;
const LOSSES_KEPT = 32;

export interface Member {
  readonly cluster: Cluster;
  readonly job: Job;
}

/** The new lineage of each member of one family whose lineage changes. */
export function relate(family: readonly Member[], expectedJobs: readonly string[]): Map<Member, Lineage> {
  const members = family.toSorted((a, b) => runOf(a).from - runOf(b).from);
  const changes = new Map<Member, Lineage>();
  const current = (member: Member): Job => ({ ...member.job, lineage: changes.get(member) ?? member.job.lineage });

  for (const [index, member] of members.entries()) {
    const { end } = member.job;
    if (!end || member.job.lineage.successor) continue;
    const heir = members.find((other, at) => at > index && takesOver(runOf(other), runOf(member)));
    if (!heir) continue;
    const job = current(member);
    const { lineage } = current(heir);
    const shift = heir.cluster.clockOffset - member.cluster.clockOffset;
    const died =
      (end.outcome === 'failed' || end.outcome === 'vanished') && !isAdHoc(job, member.cluster, expectedJobs);
    const lost = died ? lostWith(job, end).map((each) => ({ ...each, at: each.at + shift })) : [];
    changes.set(member, { ...job.lineage, successor: { cluster: heir.cluster.target.id, job: heir.job.id } });
    changes.set(heir, {
      ...lineage,
      established: lineage.established || !isAdHoc(job, member.cluster, expectedJobs),
      lost: [...lost, ...lineage.lost].sort((a, b) => b.at - a.at).slice(0, LOSSES_KEPT),
    });
  }

  const live = members.filter(({ job }) => !job.end && !isDefaultJobName(job.name));
  const firstFew = live.slice(0, TWINS_NAMED + 1);
  for (const member of live) {
    const twins = firstFew.filter((other) => other !== member).map(({ cluster }) => cluster.target.id);
    const lineage = changes.get(member) ?? member.job.lineage;
    if (twins.join() !== lineage.twins.join()) changes.set(member, { ...lineage, twins });
  }
  return changes;
}

function runOf({ job, cluster: { clockOffset } }: Member): Run {
  return { owner: job.owner, from: job.startedAt - clockOffset, to: (job.end?.at ?? Infinity) - clockOffset };
}
