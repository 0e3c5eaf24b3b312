import type { Update } from '../history/update.ts';
import { type Archive, type JobFilter, matchesFilter, type StoredRun } from '../model/archive.ts';
import { type Calendar, calendarOf } from '../model/calendar.ts';
import type { EventFilter, StoredEvent } from '../model/event.ts';
import type {
  IncidentFilter,
  IncidentLink,
  IncidentWithTimeline,
  JobDowntime,
  StoredIncident,
  Stretch,
} from '../model/incident.ts';
import type { Report, ReportQuery } from '../model/report.ts';
import type { Seconds, Timestamp } from '../model/units.ts';
import { UserError } from '../model/user-error.ts';
import { buildReport } from '../report/report.ts';
import { describeUnreadable } from '../restore/choice.ts';
import { addEarlierDays, type EarlierDays } from './earlier-days.ts';
import { storedEvents } from './event-rows.ts';
import type { SavedFleet } from './fleet-rows.ts';
import { PendingIncidents } from './incidents/pending-incidents.ts';
import { findIncident, storedDowntime, storedIncident, storedIncidents } from './incidents/queries.ts';
import { pastOf } from './past.ts';
import { PendingWrites } from './pending-writes.ts';
import type { MaxRows } from './pruning.ts';
import { reportDataOf } from './report-rows.ts';
import { asStored, storedRuns } from './run-rows.ts';
import type { Connection } from './sqlite.ts';
import { type StoreEvents, StoreFile } from './store-file.ts';
import { Writer } from './writer.ts';

const CANNOT_BE_READ = "The store cannot be read. The exporter's log says why.";
const LAST_HISTORY_MS = 1000;
const RETRY_AFTER: Seconds = 30;

export interface StoreOptions {
  /** Without it, the store is in memory. */
  readonly directory?: string;
  readonly timezone: () => string;
  readonly maxRows: () => MaxRows;
  readonly clock: () => Timestamp;
  readonly events: StoreEvents;
}

/** The server's store. It accepts updates even while the file is unusable, and writes them once it can. */
export class Store implements Archive {
  readonly saved: SavedFleet | undefined;
  readonly past = pastOf((work) => this.#tryRead(work));
  readonly #options: StoreOptions;
  readonly #file: StoreFile;
  readonly #pending: PendingWrites;
  readonly #writer: Writer;
  readonly #incidents: PendingIncidents;
  #clockSteps: Seconds = 0;
  #retryAt: Timestamp = 0;
  #nextStep: NodeJS.Immediate | undefined;

  /** Throws a `UserError` if another server has the store, or a newer version wrote it. */
  constructor(options: StoreOptions) {
    this.#options = options;
    this.#file = new StoreFile(options.directory, options.events);
    this.saved = this.#file.start();
    this.#pending = new PendingWrites(this.saved?.clusters);
    this.#writer = new Writer(this.#pending, this.saved?.recordTotals ?? [], options.events.unfit);
    this.#incidents = new PendingIncidents(this.saved?.incidents.incidents ?? [], options.events.unfit);
    this.#adopt();
  }

  record(update: Update): void {
    this.#retryAt += update.clockStep;
    this.#pending.add(update, this.#calendar);
    this.#incidents.add(update.incidents);
    if (!this.#file.isCurrent() && update.now >= this.#retryAt) this.#reopen();
    this.#writeInSteps();
    // Clock steps are summed, so that a jump ahead does not make stored data expire early.
    this.#clockSteps += update.clockStep;
    const now = update.now - Math.max(0, this.#clockSteps);
    this.#write((connection) => this.#writer.pruneIfDue(connection, this.#calendar, now, this.#options.maxRows()));
  }

  runs(filter: JobFilter): StoredRun[] {
    this.#flush();
    const saved = this.#tryRead((connection) => storedRuns(connection, filter));
    if (this.#file.connection && !saved) throw new UserError(CANNOT_BE_READ);
    const unreadable = saved?.find((job) => job.unreadable && matchesFilter(filter, job));
    if (unreadable) this.#options.events.unreadable(describeUnreadable(unreadable));
    // A query for one job fails here, because an older point could be mistaken for its newest.
    if (unreadable && (filter.jobName ?? filter.jobId)) throw new UserError(describeUnreadable(unreadable));
    if (this.#file.connection && saved) return saved;
    // While nothing can be written, the newest points are the ones that people will need.
    const jobs = new Map((saved ?? []).map((job) => [keyOf(job), job]));
    const inMemory = this.#jobsInMemory();
    const keys = new Set(
      [...jobs.values(), ...inMemory.filter((job) => matchesFilter(filter, job))].map(({ key }) => key),
    );
    for (const job of inMemory) if (keys.has(job.key)) jobs.set(keyOf(job), job);
    return [...jobs.values()];
  }

  events(filter: EventFilter): StoredEvent[] {
    return this.#read((connection) => storedEvents(connection, filter));
  }

  incidents(filter: IncidentFilter): StoredIncident[] {
    const lists = this.#readIncidents((connection) => storedIncidents(connection, filter));
    const latest = new Map(lists.toReversed().flatMap((list) => list.map((each) => [each.id, each])));
    return [...latest.values()].sort((a, b) => b.startedAt - a.startedAt).slice(0, filter.limit);
  }

  incident(id: string): IncidentWithTimeline | undefined {
    return this.#readIncidents((connection) => storedIncident(connection, id)).find(Boolean);
  }

  findIncident(link: IncidentLink): string | undefined {
    return this.#readIncidents((connection) => findIncident(connection, link)).find(Boolean);
  }

  downtime(range: Stretch): JobDowntime[] {
    return this.#read((connection) => storedDowntime(connection, range));
  }

  report(query?: ReportQuery): Report {
    const now = this.#options.clock();
    return this.#read((connection) => buildReport(reportDataOf(connection), this.#calendar, now, query));
  }

  /** It must come before the first update. */
  addEarlierDays(jobs: readonly EarlierDays[]): void {
    this.#write((connection) =>
      connection.transaction(() => addEarlierDays(connection, jobs, this.#calendar, this.#options.clock())),
    );
  }

  close(): void {
    if (!this.#file.isCurrent()) this.#reopen();
    this.#pending.addEverything();
    this.#incidents.addEverything();
    this.#flush();
    // A stop must be quick. In a very large fleet, some jobs lose their last few minutes of history for that.
    this.#pending.addAllHistory();
    const deadline = performance.now() + LAST_HISTORY_MS;
    while (this.#step() && performance.now() < deadline);
    clearImmediate(this.#nextStep);
    this.#file.close();
  }

  get #calendar(): Calendar {
    return calendarOf(this.#options.timezone());
  }

  #reopen(): void {
    this.#retryAt = this.#options.clock() + RETRY_AFTER;
    if (!this.#file.reopen()) return;
    this.#pending.addEverything();
    this.#incidents.addEverything();
    this.#adopt();
  }

  #adopt(): void {
    this.#write((connection) => {
      this.#writer.adopt(connection, this.#options.clock());
      this.#incidents.adopt(connection);
    });
  }

  #writeInSteps(): void {
    clearImmediate(this.#nextStep);
    if (this.#step()) this.#nextStep = setImmediate(() => this.#writeInSteps());
  }

  #flush(): void {
    while (this.#step());
  }

  /** Returns whether another step should follow. */
  #step(): boolean {
    const more = this.#write(
      (connection) =>
        this.#writer.step(connection, this.#calendar, this.#options.clock()) || this.#incidents.step(connection),
    );
    if (more === false) this.#file.caughtUp();
    return more === true;
  }

  /** Reads what has been recorded up to now. */
  #read<Result>(work: (connection: Connection) => Result): Result {
    this.#flush();
    const read = this.#file.read((connection) => ({ result: work(connection) }));
    if (!read) throw new UserError(CANNOT_BE_READ);
    return read.result;
  }

  /** While the store cannot be written, the answer of the waiting incidents comes before that of the file. */
  #readIncidents<Result>(work: (connection: Connection) => Result): Result[] {
    this.#flush();
    if (this.#file.connection) return [this.#read(work)];
    const stored = this.#tryRead(work);
    return [this.#incidents.read(work), ...(stored === undefined ? [] : [stored])];
  }

  /** Returns `undefined` if the read fails. `StoreFile` has logged the reason. */
  #tryRead<Result>(work: (connection: Connection) => Result): Result | undefined {
    try {
      return this.#file.read(work);
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }

  #write<Result>(work: (connection: Connection) => Result): Result | undefined {
    const { connection } = this.#file;
    try {
      return connection && work(connection);
    } catch (error) {
      this.#file.failed(error);
      return undefined;
    }
  }

  #jobsInMemory(): StoredRun[] {
    const unsaved = [...this.#pending.changes.values()].flatMap(({ runs }) => [...runs.values()]);
    const watched = this.#pending.clusters.flatMap((cluster) =>
      cluster.jobs.map((job) => ({ job, cluster, whole: true })),
    );
    return [...unsaved, ...watched].map(asStored);
  }
}

function keyOf({ cluster, jobId }: StoredRun): string {
  return `${cluster}/${jobId}`;
}
