import { UserError } from '../model/user-error.ts';
import {
  identityOf,
  lock,
  openForReading,
  openForWriting,
  openUnchanged,
  RefusalError,
  reasonOf,
  setAside,
  verify,
} from './files.ts';
import { loadFleet, type SavedFleet } from './fleet-rows.ts';
import { type Connection, isDamage } from './sqlite.ts';

export interface StoreEvents {
  /** Called at every failed write. `first` is set for the one that begins an outage. */
  failed(reason: string, first: boolean): void;
  recovered(): void;
  setAside(file: string, reason: string): void;
  /** A row or a query could not be read. The store stays in use. */
  unreadable(reason: string): void;
  /** A cluster had a value that the stored format does not allow. */
  unfit(cluster: string, error: Error): void;
}

/** Holds the lock and the connection, and sets a damaged file aside. */
export class StoreFile {
  /** Absent while the store cannot be written. */
  connection: Connection | undefined;
  readonly #directory: string | undefined;
  readonly #events: StoreEvents;
  #lock: Connection | undefined;
  #reader: Connection | undefined;
  #identity: number | undefined;
  #damage: unknown;
  #hadContents = false;
  #failing = false;

  constructor(directory: string | undefined, events: StoreEvents) {
    this.#directory = directory;
    this.#events = events;
  }

  /** Returns what an earlier process knew, even from a store that can only be read. Only a refusal is thrown. */
  start(): SavedFleet | undefined {
    // This comes before anything is created or written, so that a newer version's store stays as it is.
    this.#inspect();
    const lockError = this.#attempt(() => this.#takeLock());
    if (lockError instanceof RefusalError) throw lockError;
    this.#inspect(verify);
    const error = lockError ?? this.#attempt(() => this.#open());
    if (error) this.failed(error);
    try {
      return this.#hadContents ? this.read(loadFleet) : undefined;
    } catch {
      // `read` has reported the error. The fleet is discovered again.
      return undefined;
    }
  }

  /** It is also false if the file was deleted or replaced, because further writes would be lost. */
  isCurrent(): boolean {
    return this.connection !== undefined && (!this.#directory || identityOf(this.#directory) === this.#identity);
  }

  reopen(): boolean {
    this.#disconnect();
    const error = this.#attempt(() => {
      this.#takeLock();
      this.#inspect();
      this.#open();
    });
    if (error) this.failed(error);
    return !error;
  }

  failed(error: unknown): void {
    if (isDamage(error)) this.#damage = error;
    // A store in memory stays connected, because disconnecting would lose its contents.
    if (this.#directory) this.#disconnect();
    this.#events.failed(reasonOf(error), !this.#failing);
    this.#failing = true;
  }

  caughtUp(): void {
    if (this.#failing) this.#events.recovered();
    this.#failing = false;
  }

  /** `undefined` if there is no store. Throws a `UserError` that names the cause if it cannot be read. */
  read<Result>(work: (connection: Connection) => Result): Result | undefined {
    try {
      if (!this.connection && this.#directory) this.#reader ??= openForReading(this.#directory);
      const connection = this.connection ?? this.#reader;
      return connection && work(connection);
    } catch (error) {
      if (error instanceof UserError) throw error;
      if (this.connection && isDamage(error)) this.failed(error);
      else if (!this.#failing) this.#events.unreadable(reasonOf(error));
      throw new UserError(`The store cannot be read: ${reasonOf(error)}.`);
    }
  }

  close(): void {
    // Leaves everything in the one file, so that a copy of it is a backup. If that fails, the log still has it all.
    this.#attempt(() => this.connection?.exec('PRAGMA wal_checkpoint(TRUNCATE)'));
    this.#disconnect();
    this.#lock?.close();
  }

  #takeLock(): void {
    this.#lock?.close();
    this.#lock = this.#directory === undefined ? undefined : lock(this.#directory);
  }

  #open(): void {
    if (this.#damage && this.#directory) this.#events.setAside(setAside(this.#directory), reasonOf(this.#damage));
    this.#damage = undefined;
    this.connection = openForWriting(this.#directory);
    this.#identity = this.#directory === undefined ? undefined : identityOf(this.#directory);
  }

  /** Reads the file without touching it, and notes damage. Any other error will show again when it is opened. */
  #inspect(check?: (reader: Connection) => void): void {
    let reader: Connection | undefined;
    try {
      reader = this.#directory === undefined ? undefined : openUnchanged(this.#directory);
      if (reader) check?.(reader);
      this.#hadContents = reader !== undefined;
    } catch (error) {
      if (error instanceof RefusalError) throw error;
      if (isDamage(error)) this.#damage = error;
      this.#hadContents = false;
    } finally {
      reader?.close();
    }
  }

  #attempt(work: () => void): unknown {
    try {
      work();
      return undefined;
    } catch (error) {
      return error;
    }
  }

  #disconnect(): void {
    this.connection?.close();
    this.#reader?.close();
    this.connection = undefined;
    this.#reader = undefined;
  }
}
