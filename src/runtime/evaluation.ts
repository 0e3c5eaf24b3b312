import type { Fleet } from '../fleet/fleet.ts';
import type { ProblemState } from '../model/finding.ts';
import type { RecordGrowth } from '../model/record-growth.ts';
import type { SourceStatus } from '../model/source.ts';
import type { Timestamp } from '../model/units.ts';
import type { RecordTotal, Verdict } from '../model/verdict.ts';
import type { Engine, EvaluationContext, Revision } from '../problems/engine/engine.ts';

/** What has changed since the last update, which is at most a second ago. */
export interface Update {
  readonly now: Timestamp;
  /** In their order. A cluster may have several. */
  readonly revisions: readonly Revision[];
  /** Exactly the growth that the revised jobs' record counts hold. */
  readonly growth: readonly RecordGrowth[];
  readonly sources: readonly SourceStatus[];
  readonly fleetProblems: readonly ProblemState[];
}

/** Puts the fleet's changes before the judge, and keeps the verdict. */
export class Evaluation {
  readonly #fleet: Fleet;
  readonly #judge: Engine;
  readonly #unreported: Revision[] = [];
  #verdict: Verdict | undefined;
  /** As of the last update, so that no scrape shows more than the store was given. */
  #recordTotals: readonly RecordTotal[] = [];
  #judgedAt: Timestamp = 0;

  constructor(fleet: Fleet, judge: Engine) {
    this.#fleet = fleet;
    this.#judge = judge;
  }

  verdict(): Verdict {
    if (!this.#verdict) {
      const { sources, clusters, findings } = this.#judge.verdict();
      const names = new Set(sources.map(({ name }) => name));
      const recordTotals = this.#recordTotals.filter(({ source }) => names.has(source));
      this.#verdict = { at: this.#judgedAt, sources, clusters, findings, recordTotals };
    }
    return this.#verdict;
  }

  /** Judges the clusters that have changed, and leaves the rest to the next `update`. */
  step(hearing: EvaluationContext): void {
    this.#takeIn(this.#judge.hearClusters(hearing, this.#fleet.settle()), hearing.now);
  }

  update(hearing: EvaluationContext): Update {
    const fleet = this.#fleet;
    const { now } = hearing;
    const sources = fleet.sourceStatuses();
    this.#takeIn(this.#judge.hearFleet(hearing, fleet.settle(), sources), now);
    this.#recordTotals = fleet.ledger.totals;
    const { fleetProblems } = this.#judge;
    return { now, sources, fleetProblems, revisions: this.#unreported.splice(0), growth: fleet.ledger.takeGrowth() };
  }

  #takeIn(revisions: readonly Revision[], now: Timestamp): void {
    for (const revision of revisions) {
      this.#unreported.push(revision);
      if (revision.after) this.#fleet.prune(revision.after, now);
    }
    this.#verdict = undefined;
    this.#judgedAt = now;
  }
}
