import { z } from 'zod';
import { APPLICATION_ID, toFormat1 } from './migrations/format-1.ts';
import { toFormat2 } from './migrations/format-2.ts';
import type { Connection } from './sqlite.ts';

export type Migration = (connection: Connection) => void;

/**
 * Entry n turns format n into format n + 1. A released entry never changes: a new format is a new entry, a new file in
 * test/fixtures/store and a new section of docs/store.md.
 */
export const MIGRATIONS: readonly Migration[] = [toFormat1, toFormat2];

export const FORMAT = MIGRATIONS.length;

const header = z.object({ format: z.number(), application: z.number(), tables: z.number() });

/** 0 for a file that has nothing in it yet. */
export function formatOf(connection: Connection): number {
  const [found] = connection.all(
    header,
    `SELECT user_version AS format, application_id AS application, (SELECT count(*) FROM sqlite_schema) AS tables
     FROM pragma_user_version, pragma_application_id`,
  );
  if (found?.application === APPLICATION_ID && found.format > 0) return found.format;
  if (found?.format === 0 && found.tables === 0) return 0;
  throw new Error("it is another program's database");
}

/** Runs all migrations in one transaction. */
export function migrate(connection: Connection, migrations = MIGRATIONS): void {
  const format = formatOf(connection);
  if (format >= migrations.length) return;
  connection.transaction(() => {
    for (const step of migrations.slice(format)) step(connection);
    connection.exec(`PRAGMA user_version = ${migrations.length}`);
  });
}
