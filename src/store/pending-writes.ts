import type { Cluster } from '../model/cluster.ts';
import type { Job } from '../model/job.ts';
import { phaseOf } from '../model/phase.ts';
import type { RecordGrowth } from '../model/record-growth.ts';
import { MINUTE, type Timestamp } from '../model/units.ts';
import type { ClusterState } from '../model/verdict.ts';
import type { Calendar } from '../report/calendar.ts';
import { Figures } from '../report/figures.ts';
import { newFailures, runningUntil } from '../report/observations.ts';
import { sameCluster, sameJob, sameProgress } from './differences.ts';
import type { FleetState, Recalled } from './fleet-rows.ts';
import type { JobChange } from './job-rows.ts';

const REFRESH = 5 * MINUTE;

export interface News extends FleetState {
  readonly now: Timestamp;
  /** `after` is absent when the fleet has let go of the cluster. */
  readonly revisions: readonly { readonly id: string; readonly after?: ClusterState }[];
  readonly growth: readonly RecordGrowth[];
}

/** It is saved in one transaction, so that a job's tallies never disagree with the totals that they went into. */
export interface ClusterChange {
  state?: ClusterState | 'forgotten';
  readonly jobs: Map<string, JobChange>;
  figures?: Figures;
}

interface Watched {
  state: ClusterState;
  refreshAt: Timestamp;
  /** The day of the last refresh. */
  date?: string;
  readonly countedUntil: Map<string, Timestamp | undefined>;
}

/** What is not saved yet. Changes merge, so it stays about the size of the fleet while the store cannot be written. */
export class PendingWrites {
  /** By cluster id, oldest first. Whoever saves one deletes it. */
  readonly changes = new Map<string, ClusterChange>();
  /** The latest, and the findings that belong to no cluster. */
  fleet: (FleetState & { readonly now: Timestamp; readonly figures: Figures }) | undefined;
  readonly #watched = new Map<string, Watched>();
  #phasesGiven = 0;

  constructor(recalled: Recalled['clusters'] = []) {
    for (const { cluster, problems, countedUntil } of recalled) {
      const watched = { state: { cluster, problems }, refreshAt: 0, countedUntil: new Map(countedUntil) };
      this.#watched.set(cluster.target.id, watched);
    }
  }

  get clusters(): Cluster[] {
    return Array.from(this.#watched.values(), ({ state }) => state.cluster);
  }

  add({ now, revisions, growth, sources, fleetProblems }: News, calendar: Calendar): void {
    for (const each of growth) this.#figuresOf(each.cluster).addGrowth(each, calendar, now);
    for (const { id, after } of revisions) {
      if (after) this.#revise(id, after, calendar, now);
      else this.#forget(id, now);
    }
    const figures = this.fleet?.figures ?? new Figures();
    figures.addFindings(calendar.dateAt(now), fleetProblems);
    this.fleet = { now, sources, fleetProblems, figures };
  }

  /** For a store that may lack any of it, and for the last write before a stop. */
  addEverything(): void {
    for (const [id, watched] of this.#watched) {
      const change = this.#changeOf(id);
      const { cluster } = watched.state;
      change.state = watched.state;
      for (const job of cluster.jobs)
        change.jobs.set(job.id, { job, cluster, whole: true, countedUntil: watched.countedUntil.get(job.id) });
      // Today's findings are noted again with the next news.
      watched.date = undefined;
    }
  }

  #revise(id: string, after: ClusterState, calendar: Calendar, now: Timestamp): void {
    const { cluster } = after;
    const date = calendar.dateAt(now);
    const known = this.#watched.get(id);
    const before = known?.state;
    const watched: Watched = known ?? { state: after, refreshAt: 0, countedUntil: new Map() };
    const due = now >= watched.refreshAt || date !== watched.date;
    if (due) {
      const phase = watched.refreshAt === 0 ? phaseOf(this.#phasesGiven++) : 1;
      if (now >= watched.refreshAt) watched.refreshAt = now + phase * REFRESH;
      watched.date = date;
      this.#watched.set(id, watched);
    }
    watched.state = after;

    if (due || !before || !sameCluster(before, after)) {
      this.#changeOf(id).state = after;
      if (after.problems.length > 0) this.#figuresOf(id).addFindings(date, after.problems, cluster);
    }
    for (const failure of newFailures(before?.cluster, cluster)) this.#figuresOf(id).addFailure(failure, calendar, now);

    const earlier = new Map(before?.cluster.jobs.map((job) => [job.id, job]));
    for (const job of cluster.jobs) {
      const was = earlier.get(job.id);
      earlier.delete(job.id);
      const whole = !was || !sameJob(was, job) || (due && !job.end);
      if (!whole && sameProgress(was, job)) continue;
      const { jobs } = this.#changeOf(id);
      const countedUntil = this.#countTime(watched, job, calendar, now);
      jobs.set(job.id, { job, cluster, countedUntil, whole: whole || jobs.get(job.id)?.whole === true });
    }
    for (const job of earlier.values()) this.#drop(watched, job, now);
  }

  /** Of a job that is new, the day so far counts as running time that was not measured. */
  #countTime({ state: { cluster }, countedUntil }: Watched, job: Job, calendar: Calendar, now: Timestamp): Timestamp {
    const counted = countedUntil.get(job.id);
    const from = counted ?? Math.max(job.startedAt - cluster.clockOffset, calendar.startOfDay(now));
    const to = Math.max(from, runningUntil(job, cluster, now));
    if (to > from) this.#figuresOf(cluster.target.id).addJobTime(from, to, calendar, now);
    countedUntil.set(job.id, to);
    return to;
  }

  #forget(id: string, now: Timestamp): void {
    const watched = this.#watched.get(id);
    if (!watched) return;
    this.#changeOf(id).state = 'forgotten';
    for (const job of watched.state.cluster.jobs) this.#drop(watched, job, now);
    this.#watched.delete(id);
  }

  #drop({ state: { cluster }, countedUntil }: Watched, job: Job, droppedAt: Timestamp): void {
    countedUntil.delete(job.id);
    this.#changeOf(cluster.target.id).jobs.set(job.id, { job, cluster, whole: true, droppedAt });
  }

  #changeOf(id: string): ClusterChange {
    const change = this.changes.get(id) ?? { state: undefined, jobs: new Map(), figures: undefined };
    this.changes.set(id, change);
    return change;
  }

  #figuresOf(id: string): Figures {
    const change = this.#changeOf(id);
    change.figures ??= new Figures();
    return change.figures;
  }
}
