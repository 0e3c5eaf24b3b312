import { followedBy } from '../availability/running-time.ts';
import type { Tracks } from '../history/tracks.ts';
import type { ClusterUpdate, Update } from '../history/update.ts';
import type { RunningChange } from '../model/availability.ts';
import type { Calendar } from '../model/calendar.ts';
import type { Cluster } from '../model/cluster.ts';
import type { FleetEvent } from '../model/event.ts';
import type { ProblemState } from '../model/finding.ts';
import type { Job, KeyMerge } from '../model/job.ts';
import { phaseOf } from '../model/phase.ts';
import { HOUR, MINUTE, type Seconds, type Timestamp } from '../model/units.ts';
import type { ClusterState } from '../model/verdict.ts';
import { Figures } from '../report/figures.ts';
import { ClusterInventory, type InventoryChange } from '../report/inventory.ts';
import { runningUntil } from '../report/observations.ts';
import { isStored } from './event-rows.ts';
import type { FleetState, SavedFleet } from './fleet-rows.ts';
import type { RunChange } from './run-rows.ts';

// What is written, and when. Every poll moves some time or figure, and writing all that would cost more than the poll.
//
//   at once          a cluster or run that had an event, or in which one of the fields below changed;
//                    a run's restore points and record counters
//   every 15 s       a cluster on which a wait is running, so that a crash loses little of it
//   every 5 minutes  everything else, with the wording of findings and the history's minutes
//   every hour       the history's hours

const CLUSTER_FIELDS = ['target', 'owner', 'version', 'replaced', 'retired'] as const;
const RUN_FIELDS = [
  'key',
  'owner',
  'state',
  'type',
  'tasks',
  'end',
  'stopped',
  'sessionJob',
  'withdrawn',
  'lineage',
  'settings',
  'failures',
] as const;
const WAIT_STEP: Seconds = 15;
const REFRESH = 5 * MINUTE;
/** While the store cannot be written, the oldest events of a cluster make room for new ones. */
const MAX_EVENTS_WAITING = 1000;

/** It is saved in one transaction, so that a run never disagrees with its events or with the totals that it went into. */
export interface ClusterChange {
  state?: ClusterState | 'forgotten';
  readonly runs: Map<string, RunChange>;
  events: readonly FleetEvent[];
  /** By job key. */
  readonly history: Map<string, { readonly series: Tracks; readonly hours: boolean }>;
  /** Both are by job id. */
  readonly running: Map<string, RunningChange>;
  readonly inventory: Map<string, InventoryChange>;
  figures?: Figures;
}

/** What belongs to no single cluster. */
export interface FleetChange extends FleetState {
  readonly figures: Figures;
  readonly events: readonly FleetEvent[];
  readonly merges: readonly KeyMerge[];
}

interface Watched {
  state: ClusterState;
  refreshAt: Timestamp;
  /** The day and the hour of the last refresh. */
  date?: string;
  hour?: number;
  readonly countedUntil: Map<string, Timestamp | undefined>;
  /** The stretch that each live run is in, by job id. */
  readonly running: Map<string, RunningChange>;
  inventory: ClusterInventory;
}

/** What is not saved yet. Changes merge, so it stays about the size of the fleet while the store cannot be written. */
export class PendingWrites {
  /** By cluster id, oldest first. Whoever saves one deletes it. */
  readonly changes = new Map<string, ClusterChange>();
  fleet: FleetChange | undefined;
  readonly #watched = new Map<string, Watched>();
  #history: Update['history'] | undefined;
  #phasesGiven = 0;

  constructor(saved: SavedFleet['clusters'] = []) {
    for (const { cluster, problems, countedUntil } of saved) {
      this.#watched.set(cluster.target.id, newWatched({ cluster, problems }, countedUntil));
    }
  }

  get clusters(): Cluster[] {
    return Array.from(this.#watched.values(), ({ state }) => state.cluster);
  }

  add(update: Update, calendar: Calendar): void {
    const { now, clockStep, revisions, growth, merges, sources, fleetProblems, fleetEvents } = update;
    this.#history = update.history;
    if (clockStep !== 0) this.#shift(clockStep);
    for (const each of growth) this.#figuresOf(each.cluster).addGrowth(each, calendar, now);
    for (const revision of revisions) this.#revise(revision, calendar, now);

    const figures = this.fleet?.figures ?? new Figures();
    figures.addFindings(calendar.dateAt(now), fleetProblems);
    const events = withEvents(this.fleet?.events ?? [], fleetEvents.filter(isStored));
    this.fleet = { sources, fleetProblems, figures, events, merges: [...(this.fleet?.merges ?? []), ...merges] };
  }

  /** Queues everything. This is needed for a store that may be incomplete, and for the last write before a stop. */
  addEverything(): void {
    for (const [id, watched] of this.#watched) {
      const change = this.#changeOf(id);
      const { cluster } = watched.state;
      change.state = watched.state;
      for (const job of cluster.jobs)
        change.runs.set(job.id, { job, cluster, whole: true, countedUntil: watched.countedUntil.get(job.id) });
      for (const [jobId, latest] of watched.running) if (!change.running.has(jobId)) change.running.set(jobId, latest);
      // Today's findings and inventory are noted again with the next update.
      watched.date = undefined;
      watched.inventory = new ClusterInventory();
    }
  }

  /** For the last write before a stop. */
  addAllHistory(): void {
    for (const [id, { state }] of this.#watched)
      for (const job of state.cluster.jobs) if (!job.end) this.#addHistory(this.#changeOf(id), job, true);
  }

  #revise({ id, after, events: all, running }: ClusterUpdate, calendar: Calendar, now: Timestamp): void {
    const events = all.filter(isStored);
    if (events.length > 0) {
      this.#changeOf(id).events = withEvents(this.#changeOf(id).events, events);
      this.#figuresOf(id).addEvents(events, calendar, now);
    }
    for (const change of running) {
      const waiting = this.#changeOf(id).running;
      waiting.set(change.jobId, followedBy(waiting.get(change.jobId), change));
    }
    if (!after) {
      this.#forget(id, now);
      return;
    }

    const { cluster } = after;
    const date = calendar.dateAt(now);
    const known = this.#watched.get(id);
    const before = known?.state;
    const watched: Watched = known ?? newWatched(after);
    const due = now >= watched.refreshAt || date !== watched.date;
    const newHour = due && watched.hour !== Math.floor(now / HOUR);
    if (due) {
      const phase = watched.refreshAt === 0 ? phaseOf(this.#phasesGiven++) : 1;
      if (now >= watched.refreshAt) watched.refreshAt = now + phase * REFRESH;
      watched.date = date;
      watched.hour = Math.floor(now / HOUR);
      this.#watched.set(id, watched);
    }
    watched.state = after;
    for (const change of running)
      if (change.open) watched.running.set(change.jobId, { ...change, closed: [] });
      else watched.running.delete(change.jobId);

    const isSaved =
      due ||
      !before ||
      all.length > 0 ||
      differ(before.cluster, cluster, CLUSTER_FIELDS) ||
      waitsMoved(before.problems, after.problems);
    for (const [jobId, change] of watched.inventory.revise(after, date, isSaved))
      this.#changeOf(id).inventory.set(jobId, change);
    if (isSaved) {
      this.#changeOf(id).state = after;
      if (after.problems.length > 0) this.#figuresOf(id).addFindings(date, after.problems, cluster);
    }

    const earlier = new Map(before?.cluster.jobs.map((job) => [job.id, job]));
    const withEvent = new Set(events.map(({ jobId }) => jobId));
    for (const job of cluster.jobs) {
      const was = earlier.get(job.id);
      earlier.delete(job.id);
      // An ended run is never refreshed, and what is read about it last may be the only copy.
      const whole = !was || withEvent.has(job.id) || (job.end ? was !== job : due || runChanged(was, job));
      if (!whole && was.records === job.records && was.restore === job.restore) continue;
      const change = this.#changeOf(id);
      const countedUntil = this.#countTime(watched, job, calendar, now);
      change.runs.set(job.id, { job, cluster, countedUntil, whole: whole || change.runs.get(job.id)?.whole === true });
      if (whole) change.state = after;
      if (job.end ? was && !was.end : due) this.#addHistory(change, job, newHour || job.end !== undefined);
    }
    for (const job of earlier.values()) this.#drop(watched, job, now);
  }

  #addHistory({ history }: ClusterChange, { key }: Job, hours: boolean): void {
    const series = this.#history?.seriesOf(key);
    if (series) history.set(key, { series, hours: hours || history.get(key)?.hours === true });
  }

  /** For a new job, the day so far counts as running time that was not measured. */
  #countTime({ state: { cluster }, countedUntil }: Watched, job: Job, calendar: Calendar, now: Timestamp): Timestamp {
    const counted = countedUntil.get(job.id);
    const from = counted ?? Math.max(job.startedAt - cluster.clockOffset, calendar.startOfDay(now));
    const to = Math.max(from, runningUntil(job, cluster, now));
    if (to > from) this.#figuresOf(cluster.target.id).addJobTime(job.owner, from, to, calendar, now);
    countedUntil.set(job.id, to);
    return to;
  }

  /** Follows a step of the exporter's clock. Every cluster is refreshed, since its stored times are of the old clock. */
  #shift(step: Seconds): void {
    for (const watched of this.#watched.values()) {
      watched.refreshAt = 0;
      for (const [id, until] of watched.countedUntil) watched.countedUntil.set(id, until && until + step);
    }
  }

  #forget(id: string, now: Timestamp): void {
    const watched = this.#watched.get(id);
    if (!watched) return;
    this.#changeOf(id).state = 'forgotten';
    for (const job of watched.state.cluster.jobs) this.#drop(watched, job, now);
    this.#watched.delete(id);
  }

  #drop({ state: { cluster }, countedUntil, inventory }: Watched, job: Job, droppedAt: Timestamp): void {
    countedUntil.delete(job.id);
    inventory.forget(job.id);
    this.#changeOf(cluster.target.id).runs.set(job.id, { job, cluster, whole: true, droppedAt });
  }

  #changeOf(id: string): ClusterChange {
    const change = this.changes.get(id) ?? {
      state: undefined,
      runs: new Map(),
      events: [],
      history: new Map(),
      running: new Map(),
      inventory: new Map(),
      figures: undefined,
    };
    this.changes.set(id, change);
    return change;
  }

  #figuresOf(id: string): Figures {
    const change = this.#changeOf(id);
    change.figures ??= new Figures();
    return change.figures;
  }
}

function newWatched(state: ClusterState, countedUntil: Iterable<[string, Timestamp | undefined]> = []): Watched {
  const remembered = { countedUntil: new Map(countedUntil), running: new Map(), inventory: new ClusterInventory() };
  return { state, refreshAt: 0, ...remembered };
}

/** The fleet's values are immutable, so a field that is the same object has not changed. */
function differ<Value>(a: Value, b: Value, fields: readonly (keyof Value)[]): boolean {
  return fields.some((field) => a[field] !== b[field]);
}

function runChanged(before: Job, after: Job): boolean {
  return differ(before, after, RUN_FIELDS) || before.failureRun.count !== after.failureRun.count;
}

function waitsMoved(before: readonly ProblemState[], after: readonly ProblemState[]): boolean {
  const progress = ({ findings, waited }: ProblemState): number => -findings.length || Math.floor(waited / WAIT_STEP);
  const moved = (state: ProblemState, was: ProblemState | undefined): boolean =>
    was?.problem !== state.problem || progress(was) !== progress(state);
  return before.length !== after.length || after.some((state, index) => moved(state, before[index]));
}

function withEvents(waiting: readonly FleetEvent[], more: readonly FleetEvent[]): readonly FleetEvent[] {
  if (more.length === 0) return waiting;
  return [...waiting.slice(-MAX_EVENTS_WAITING), ...more];
}
