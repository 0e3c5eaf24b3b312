import type { Fleet } from '../fleet/fleet.ts';
import type { ProblemState } from '../model/finding.ts';
import type { RecordGrowth } from '../model/record-growth.ts';
import type { SourceStatus } from '../model/source.ts';
import { MINUTE, type Timestamp } from '../model/units.ts';
import type { RecordTotal, Verdict } from '../model/verdict.ts';
import type { Engine, EvaluationContext, Revision } from '../problems/engine/engine.ts';

const TIDY_INTERVAL = 10 * MINUTE;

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

/** Takes the fleet's changes through the history and the engine, and keeps the verdict. */
export class Evaluation {
  readonly #fleet: Fleet;
  readonly #engine: Engine;
  readonly #unreported: Revision[] = [];
  #verdict: Verdict | undefined;
  /** These are as of the last update, so that no scrape shows more than the store was given. */
  #recordTotals: readonly RecordTotal[] = [];
  #evaluatedAt: Timestamp = 0;
  #tidiedAt: Timestamp = 0;

  constructor(fleet: Fleet, engine: Engine) {
    this.#fleet = fleet;
    this.#engine = engine;
  }

  verdict(): Verdict {
    if (!this.#verdict) {
      const verdict = this.#engine.verdict();
      const names = new Set(verdict.sources.map(({ name }) => name));
      const recordTotals = this.#recordTotals.filter(({ source }) => names.has(source));
      this.#verdict = { ...verdict, at: this.#evaluatedAt, recordTotals };
    }
    return this.#verdict;
  }

  /** Evaluates the clusters that have changed, and leaves the rest to the next `update`. */
  step(context: EvaluationContext): void {
    this.#takeIn(this.#engine.evaluateClusters(context, this.#settle(context)), context.now);
  }

  update(context: EvaluationContext): Update {
    const fleet = this.#fleet;
    const { now, history } = context;
    const sources = fleet.sourceStatuses();
    this.#takeIn(this.#engine.evaluateAll(context, this.#settle(context), sources), now);
    this.#recordTotals = fleet.ledger.totals;
    if (Math.abs(now - this.#tidiedAt) >= TIDY_INTERVAL) {
      history.forgetIdle(now);
      this.#tidiedAt = now;
    }
    const { fleetProblems } = this.#engine;
    return { now, sources, fleetProblems, revisions: this.#unreported.splice(0), growth: fleet.ledger.takeGrowth() };
  }

  /** Returns the ids of the changed clusters, once the history has their readings. */
  #settle({ clusters, history, policy, now }: EvaluationContext): ReadonlySet<string> {
    const changed = this.#fleet.settle();
    for (const id of changed) {
      const cluster = clusters.get(id);
      if (!cluster?.up) continue;
      for (const job of cluster.jobs) if (!job.end) history.record(job, cluster, policy.detailInterval, now);
    }
    return changed;
  }

  #takeIn(revisions: readonly Revision[], now: Timestamp): void {
    for (const revision of revisions) {
      this.#unreported.push(revision);
      if (revision.after) this.#fleet.prune(revision.after, now);
    }
    this.#verdict = undefined;
    this.#evaluatedAt = now;
  }
}
