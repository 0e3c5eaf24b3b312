import { z } from 'zod';
import { jsonText } from '../shapes.ts';
import type { Connection } from '../sqlite.ts';

// A row that cannot be read is left as it is, so that a migration never loses or refuses anything.

const RENAMES = `
  ALTER TABLE fleet RENAME COLUMN suspicions TO problems;
  ALTER TABLE clusters RENAME COLUMN suspicions TO problems;
  ALTER TABLE clusters RENAME COLUMN fault TO request_error;`;

export function toFormat2(connection: Connection): void {
  connection.exec(RENAMES);
  convertProblems(connection);
  rewrite(connection, 'fleet', 'sources', z.looseObject({}), ({ fault, ...source }) => ({
    ...source,
    requestError: fault,
  }));
}

/** Format 1 counted a wait from its start, so it has been counted up to the last write. */
function convertProblems(connection: Connection): void {
  const lastWrite = Number(connection.rows('SELECT max(updated_at) AS at FROM days')[0]?.at ?? 0);
  for (const table of ['fleet', 'clusters']) {
    rewrite(connection, table, 'problems', z.looseObject({ since: z.number() }), (state) => {
      const seenAt = Math.max(state.since, lastWrite);
      return { ...state, waited: seenAt - state.since, seenAt, paused: true, pending: [] };
    });
  }
}

/** Changes each item of a column that holds a JSON list. */
function rewrite<Item>(
  connection: Connection,
  table: string,
  column: string,
  item: z.ZodType<Item>,
  change: (item: Item) => object,
): void {
  const shape = z.object({ rowid: z.number(), items: jsonText.pipe(z.array(item)) });
  for (const row of connection.rows(`SELECT rowid AS rowid, ${column} AS items FROM ${table}`)) {
    const { data } = shape.safeParse(row);
    if (data)
      connection.run(
        `UPDATE ${table} SET ${column} = ? WHERE rowid = ?`,
        JSON.stringify(data.items.map(change)),
        data.rowid,
      );
  }
}
