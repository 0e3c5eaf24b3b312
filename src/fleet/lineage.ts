import { isAdHoc } from '../model/ad-hoc.ts';
import type { Cluster } from '../model/cluster.ts';
import type { Job, Lineage } from '../model/job.ts';
import { isDefaultClusterName, isDefaultJobName } from '../model/names.ts';
import type { Target } from '../model/target.ts';
import { MINUTE, type Timestamp } from '../model/units.ts';
import { lostWith } from './job-changes.ts';

/** A job that ran beside another for longer than this is its sibling, not its replacement. */
const LONGEST_OVERLAP = 10 * MINUTE;
const TWINS_NAMED = 5;
const LOSSES_KEPT = 32;

export interface Member {
  readonly cluster: Cluster;
  readonly job: Job;
}

/** Jobs with the same key may be runs of one another. A default name says so only together with its cluster. */
export function familyKey({ source, id, name }: Target, jobName: string): string {
  const scope = isDefaultJobName(jobName) ? (isDefaultClusterName(name) ? id : name) : '';
  return JSON.stringify([source, scope, jobName]);
}

/** The new lineage of each member of one family whose lineage changes. */
export function relate(family: readonly Member[], expectedJobs: readonly string[]): Map<Member, Lineage> {
  const members = family.toSorted((a, b) => startOf(a) - startOf(b));
  const changes = new Map<Member, Lineage>();
  const current = (member: Member): Job => ({ ...member.job, lineage: changes.get(member) ?? member.job.lineage });

  for (const [index, member] of members.entries()) {
    const { end } = member.job;
    if (!end || member.job.lineage.successor) continue;
    const heir = members.find((other, at) => at > index && succeeds(other, member));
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

function succeeds(later: Member, earlier: Member): boolean {
  const endedAt = endOf(earlier);
  return (
    later.job.owner === earlier.job.owner &&
    startOf(later) > startOf(earlier) &&
    endedAt - startOf(later) < LONGEST_OVERLAP &&
    endOf(later) >= endedAt
  );
}

function startOf({ job, cluster }: Member): Timestamp {
  return job.startedAt - cluster.clockOffset;
}

function endOf({ job, cluster }: Member): Timestamp {
  return (job.end?.at ?? Infinity) - cluster.clockOffset;
}
