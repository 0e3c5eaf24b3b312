import Database from 'libsql';
import type { z } from 'zod';

/** Booleans are excluded, because libsql ends the process when it is given one. */
export type Value = string | number | Uint8Array | undefined;

const SQLITE_CODES = { busy: 5, corrupt: 11, notADatabase: 26 } as const;

/** SQLite's own check found the file corrupt. */
export class DamageError extends Error {}

/** Extended codes keep the primary one in their lowest byte. */
function codeOf(error: unknown): number | undefined {
  const code = (error as { rawCode?: unknown } | undefined)?.rawCode;
  return typeof code === 'number' ? code & 0xff : undefined;
}

/**
 * Only damage sets a store aside. An unexpected row or column may be the exporter's bug, and the rest is still intact.
 */
export function isDamage(error: unknown): boolean {
  const code = codeOf(error);
  return error instanceof DamageError || code === SQLITE_CODES.corrupt || code === SQLITE_CODES.notADatabase;
}

export function isBusy(error: unknown): boolean {
  return codeOf(error) === SQLITE_CODES.busy;
}

/** One connection, which prepares each statement once. */
export class Connection {
  readonly #database: Database.Database;
  readonly #statements = new Map<string, Database.Statement<unknown[]>>();

  constructor(location: string, busyTimeoutMs = 0) {
    this.#database = new Database(location, { timeout: busyTimeoutMs });
    // A container may have no temporary directory that can be written.
    this.#database.exec('PRAGMA temp_store = MEMORY');
  }

  exec(sql: string): void {
    this.#database.exec(sql);
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...values: Value[]): number {
    return this.#prepared(sql).run(values.map(bindable)).changes;
  }

  /** Returns the rows, with `undefined` for NULL. */
  rows(sql: string, ...values: Value[]): Record<string, unknown>[] {
    const rows = this.#prepared(sql).all(values.map(bindable)) as Record<string, unknown>[];
    for (const row of rows) for (const column in row) row[column] ??= undefined;
    return rows;
  }

  all<Row>(shape: z.ZodType<Row>, sql: string, ...values: Value[]): Row[] {
    return this.rows(sql, ...values).map((row) => {
      const parsed = shape.safeParse(row);
      if (!parsed.success) throw new Error(`a row has an invalid ${parsed.error.issues[0]?.path.join('.')}`);
      return parsed.data;
    });
  }

  /** For a reader, a transaction gives a consistent snapshot. */
  transaction<Result>(work: () => Result): Result {
    this.exec('BEGIN');
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } catch (error) {
      // After some errors, such as a full disk, SQLite has rolled back already.
      if (this.#database.inTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  /** libsql lets go of the file only once the statements have been garbage-collected. */
  close(): void {
    this.#statements.clear();
    if (this.#database.open) this.#database.close();
  }

  #prepared(sql: string): Database.Statement<unknown[]> {
    const known = this.#statements.get(sql);
    if (known) return known;
    const statement = this.#database.prepare<unknown[]>(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}

/** libsql would read text back only up to its first NUL. */
function bindable(value: Value): Exclude<Value, undefined> | null {
  return typeof value === 'string' ? value.replaceAll('\0', '\ufffd') : (value ?? null);
}
