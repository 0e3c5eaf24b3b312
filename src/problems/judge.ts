import type { Cluster } from '../model/cluster.ts';
import type { Suspicion } from '../model/finding.ts';
import type { SourceStatus } from '../model/source.ts';
import type { Timestamp } from '../model/units.ts';
import type { ClusterVerdict, Verdict } from '../model/verdict.ts';
import { findingsOf, type Policy } from './examine.ts';
import { worstFirst } from './explanations.ts';
import { judgeCluster } from './judge-cluster.ts';
import { judgeFleet } from './judge-fleet.ts';

export interface Hearing {
  readonly now: Timestamp;
  readonly policy: Policy;
  readonly once: boolean;
  /** With the same list as the last time, only the changed clusters are judged, not the fleet as a whole. */
  readonly sources: readonly SourceStatus[];
  readonly clusters: ReadonlyMap<string, Cluster>;
  /** Ids of the clusters that were changed or removed since the last hearing. */
  readonly changed: ReadonlySet<string>;
}

export interface Revision {
  readonly id: string;
  readonly before?: ClusterVerdict;
  /** Absent when the cluster was removed. */
  readonly after?: ClusterVerdict;
}

/** Keeps the verdict on every cluster, and judges again only what has changed. */
export class Judge {
  readonly #verdicts = new Map<string, ClusterVerdict>();
  #sources: readonly SourceStatus[] = [];
  #fleetSuspicions: readonly Suspicion[] = [];

  get sources(): readonly SourceStatus[] {
    return this.#sources;
  }

  /** Those about sources, hosts and expected jobs. */
  get fleetSuspicions(): readonly Suspicion[] {
    return this.#fleetSuspicions;
  }

  /** Carries on from an earlier run, so that a restart neither resolves nor repeats a finding. */
  recall(clusters: readonly Pick<ClusterVerdict, 'cluster' | 'suspicions'>[], fleet: readonly Suspicion[]): void {
    for (const { cluster, suspicions } of clusters) {
      const verdict = { cluster, suspicions, shown: false, jobs: [], findings: findingsOf(suspicions) };
      this.#verdicts.set(cluster.target.id, verdict);
    }
    this.#fleetSuspicions = fleet;
  }

  hear({ now, policy, once, sources, clusters, changed }: Hearing): Revision[] {
    const failing = failingNames(sources);
    const wasFailing = failingNames(this.#sources);
    const outagesChanged = failing.size !== wasFailing.size || [...failing].some((name) => !wasFailing.has(name));
    const wholeFleet = sources !== this.#sources;
    this.#sources = sources;

    const revisions: Revision[] = [];
    for (const id of outagesChanged ? new Set([...changed, ...clusters.keys()]) : changed) {
      const cluster = clusters.get(id);
      const before = this.#verdicts.get(id);
      const earlier = before?.suspicions ?? [];
      const after =
        cluster &&
        judgeCluster(cluster, { policy, now, once, earlier, sourceFailing: failing.has(cluster.target.source) });
      if (after) this.#verdicts.set(id, after);
      else this.#verdicts.delete(id);
      revisions.push({ id, before, after });
    }
    if (!wholeFleet) return revisions;
    const earlier = this.#fleetSuspicions;
    this.#fleetSuspicions = judgeFleet({ policy, now, once, sources, earlier, clusters: [...clusters.values()] });
    return revisions;
  }

  verdict(): Pick<Verdict, 'sources' | 'clusters' | 'findings'> {
    const clusters = [...this.#verdicts.values()].filter(({ shown }) => shown);
    const findings = [...findingsOf(this.#fleetSuspicions), ...clusters.flatMap((each) => each.findings)];
    return { sources: this.#sources, clusters, findings: findings.sort(worstFirst) };
  }
}

function failingNames(sources: readonly SourceStatus[]): Set<string> {
  return new Set(sources.filter(({ failing }) => failing).map(({ name }) => name));
}
