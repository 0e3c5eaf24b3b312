import type { Cluster } from '../model/cluster.ts';
import type { SourceState, SourceStatus } from '../model/source.ts';

const MIN_CLUSTERS_FOR_OUTAGE = 5;

/** The clusters of one source, counted as they change. */
export class SourceMembers {
  readonly ids = new Set<string>();
  /** Those that do not answer, or are not meant to. */
  readonly silent = new Set<string>();
  #live = 0;
  #asked = 0;
  #unreachable = 0;

  note(id: string, before: Cluster | undefined, after: Cluster | undefined): void {
    if (before && after && before.target === after.target && before.up === after.up) return;
    if (before) this.#count(before, -1);
    if (after) this.#count(after, 1);
    if (after) this.ids.add(id);
    else this.ids.delete(id);
    if (after && !after.up) this.silent.add(id);
    else this.silent.delete(id);
  }

  statusOf(source: SourceState): SourceStatus {
    const unreachable = this.#unreachable;
    const mostSilent = unreachable >= MIN_CLUSTERS_FOR_OUTAGE && unreachable > this.#asked / 2;
    return { clusters: this.#live, unreachable, failing: source.requestError !== undefined || mostSilent, ...source };
  }

  #count({ target, up }: Cluster, sign: 1 | -1): void {
    if (target.end) return;
    this.#live += sign;
    if (target.phase === 'running' || up !== undefined) this.#asked += sign;
    if (up === false) this.#unreachable += sign;
  }
}
