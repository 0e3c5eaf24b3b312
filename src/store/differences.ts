import type { Finding, ProblemState } from '../model/finding.ts';
import type { Job } from '../model/job.ts';
import type { RestorePoint } from '../model/restore-point.ts';
import type { ClusterState } from '../model/verdict.ts';

// What is worth a write at once. Times that every poll moves, and the wording of findings, wait for a periodic refresh.

function sameItems<Item>(a: readonly Item[], b: readonly Item[], same: (a: Item, b: Item) => boolean): boolean {
  return a === b || (a.length === b.length && a.every((item, index) => same(item, b[index] as Item)));
}

function sameFinding(a: Finding, b: Finding): boolean {
  return a.severity === b.severity && a.cause === b.cause && a.owner === b.owner && a.host === b.host;
}

function sameSuspicion(a: ProblemState, b: ProblemState): boolean {
  return (
    a.problem === b.problem &&
    a.subject === b.subject &&
    Math.abs(a.since - b.since) < 1 &&
    (b.findings.length > 0 || Math.floor(a.waited / 15) === Math.floor(b.waited / 15)) &&
    sameItems(a.findings, b.findings, sameFinding)
  );
}

export function sameCluster(before: ClusterState, after: ClusterState): boolean {
  const { cluster: a } = before;
  const { cluster: b } = after;
  return (
    a.target === b.target &&
    a.owner === b.owner &&
    a.version === b.version &&
    a.replaced === b.replaced &&
    a.requestError?.cause === b.requestError?.cause &&
    (a.lastSuccessAt === undefined) === (b.lastSuccessAt === undefined) &&
    a.traces.any === b.traces.any &&
    a.traces.most === b.traces.most &&
    a.traces.ignored === b.traces.ignored &&
    a.traces.lastEndAt === b.traces.lastEndAt &&
    sameItems(before.problems, after.problems, sameSuspicion)
  );
}

export function sameJob(a: Job, b: Job): boolean {
  return (
    a.name === b.name &&
    a.owner === b.owner &&
    a.state === b.state &&
    a.type === b.type &&
    a.tasks === b.tasks &&
    a.startedAt === b.startedAt &&
    a.end?.outcome === b.end?.outcome &&
    a.end?.at === b.end?.at &&
    a.stopped === b.stopped &&
    a.lineage === b.lineage &&
    a.failures === b.failures &&
    a.failureRun.count === b.failureRun.count &&
    a.restarts?.count === b.restarts?.count &&
    (!b.end || a.graph === b.graph)
  );
}

function samePoint(a: RestorePoint, b: RestorePoint): boolean {
  return a.path === b.path && a.completedAt === b.completedAt && a.discarded === b.discarded && a.kind === b.kind;
}

export function sameProgress({ records, restore }: Job, after: Job): boolean {
  return (
    records === after.records &&
    restore.final === after.restore.final &&
    restore.retention === after.restore.retention &&
    sameItems(restore.points, after.restore.points, samePoint)
  );
}
