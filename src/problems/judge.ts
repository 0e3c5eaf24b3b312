import type { Cluster } from '../model/cluster.ts';
import type { Suspicion } from '../model/finding.ts';
import type { SourceStatus } from '../model/source.ts';
import type { Timestamp } from '../model/units.ts';
import type { ClusterVerdict, Verdict } from '../model/verdict.ts';
import { findingsOf, type Policy } from './examine.ts';
import { worstFirst } from './explanations.ts';
import { judgeCluster } from './judge-cluster.ts';
import { hasFailures, judgeFleet } from './judge-fleet.ts';

export interface Hearing {
  readonly now: Timestamp;
  readonly policy: Policy;
  readonly once: boolean;
  readonly clusters: ReadonlyMap<string, Cluster>;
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
  readonly #withFailures = new Map<string, Cluster>();
  #sources: readonly SourceStatus[] = [];
  #failing: ReadonlySet<string> = new Set();
  #fleetSuspicions: readonly Suspicion[] = [];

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

  /** `changed` has the ids of the clusters that were changed or removed since the last hearing. */
  hearClusters({ now, policy, once, clusters }: Hearing, changed: Iterable<string>): Revision[] {
    return Array.from(changed, (id) => {
      const cluster = clusters.get(id);
      const before = this.#verdicts.get(id);
      const earlier = before?.suspicions ?? [];
      const after =
        cluster &&
        judgeCluster(cluster, { policy, now, once, earlier, sourceFailing: this.#failing.has(cluster.target.source) });
      if (after) this.#verdicts.set(id, after);
      else this.#verdicts.delete(id);
      if (cluster && hasFailures(cluster)) this.#withFailures.set(id, cluster);
      else this.#withFailures.delete(id);
      return { id, before, after };
    });
  }

  /** The changed clusters, and then the sources, hosts and expected jobs. */
  hearFleet(hearing: Hearing, changed: ReadonlySet<string>, sources: readonly SourceStatus[]): Revision[] {
    const failing = new Set(sources.filter((source) => source.failing).map(({ name }) => name));
    const sameOutages = failing.size === this.#failing.size && [...failing].every((name) => this.#failing.has(name));
    this.#sources = sources;
    this.#failing = failing;
    const revisions = this.hearClusters(
      hearing,
      sameOutages ? changed : new Set([...changed, ...hearing.clusters.keys()]),
    );
    const withFailures = this.#withFailures.values();
    this.#fleetSuspicions = judgeFleet({ ...hearing, sources, withFailures, earlier: this.#fleetSuspicions });
    return revisions;
  }

  verdict(): Pick<Verdict, 'sources' | 'clusters' | 'findings'> {
    const clusters = [...this.#verdicts.values()].filter(({ shown }) => shown);
    const findings = [...findingsOf(this.#fleetSuspicions), ...clusters.flatMap((each) => each.findings)];
    return { sources: this.#sources, clusters, findings: findings.sort(worstFirst) };
  }
}
