import type { Cluster } from '../../model/cluster.ts';
import type { ProblemState } from '../../model/finding.ts';
import type { SourceStatus } from '../../model/source.ts';
import type { Timestamp } from '../../model/units.ts';
import type { ClusterVerdict, Verdict } from '../../model/verdict.ts';
import { worstFirst } from '../explanations.ts';
import { findingsOf, type Policy } from './evaluate.ts';
import { judgeCluster } from './evaluate-cluster.ts';
import { hasFailures, judgeFleet } from './evaluate-fleet.ts';

export interface EvaluationContext {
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
export class Engine {
  readonly #verdicts = new Map<string, ClusterVerdict>();
  readonly #withFailures = new Map<string, Cluster>();
  #sources: readonly SourceStatus[] = [];
  #failing: ReadonlySet<string> = new Set();
  #fleetProblems: readonly ProblemState[] = [];

  /** Those about sources, hosts and expected jobs. */
  get fleetProblems(): readonly ProblemState[] {
    return this.#fleetProblems;
  }

  /** Carries on from an earlier run, so that a restart neither resolves nor repeats a finding. */
  recall(clusters: readonly Pick<ClusterVerdict, 'cluster' | 'problems'>[], fleet: readonly ProblemState[]): void {
    for (const { cluster, problems } of clusters) {
      const verdict = { cluster, problems, shown: false, jobs: [], findings: findingsOf(problems) };
      this.#verdicts.set(cluster.target.id, verdict);
    }
    this.#fleetProblems = fleet;
  }

  /** `changed` has the ids of the clusters that were changed or removed since the last hearing. */
  hearClusters({ now, policy, once, clusters }: EvaluationContext, changed: Iterable<string>): Revision[] {
    return Array.from(changed, (id) => {
      const cluster = clusters.get(id);
      const before = this.#verdicts.get(id);
      const earlier = before?.problems ?? [];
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
  hearFleet(hearing: EvaluationContext, changed: ReadonlySet<string>, sources: readonly SourceStatus[]): Revision[] {
    const failing = new Set(sources.filter((source) => source.failing).map(({ name }) => name));
    const sameOutages = failing.size === this.#failing.size && [...failing].every((name) => this.#failing.has(name));
    this.#sources = sources;
    this.#failing = failing;
    const revisions = this.hearClusters(
      hearing,
      sameOutages ? changed : new Set([...changed, ...hearing.clusters.keys()]),
    );
    const withFailures = this.#withFailures.values();
    this.#fleetProblems = judgeFleet({ ...hearing, sources, withFailures, earlier: this.#fleetProblems });
    return revisions;
  }

  verdict(): Pick<Verdict, 'sources' | 'clusters' | 'findings'> {
    const clusters = [...this.#verdicts.values()].filter(({ shown }) => shown);
    const findings = [...findingsOf(this.#fleetProblems), ...clusters.flatMap((each) => each.findings)];
    return { sources: this.#sources, clusters, findings: findings.sort(worstFirst) };
  }
}
