import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { DAY } from '../../src/model/units.ts';
import { cluster } from '../../src/simulator/builders.ts';
import { storeFile } from '../../src/store/files.ts';
import { FORMAT, formatOf, MIGRATIONS, migrate } from '../../src/store/schema.ts';
import { Connection } from '../../src/store/sqlite.ts';
import { START } from '../support/stepped-watch.ts';
import { FIXTURE, openTestStorage, serverWithStore, storeWith } from './support.ts';

const schemaOf = (connection: Connection) => connection.rows('SELECT name, sql FROM sqlite_schema ORDER BY name');

test('a store of format 1 opens whole', () => {
  const { saved, archive, signals } = openTestStorage(storeWith(FIXTURE), { ms: START + DAY * 1000 });
  expect(signals).toEqual({ works: true, errors: 0, logged: [] });
  const contents = { saved, restorePoints: archive.restorePoints({}), report: archive.report('2026-01-05') };
  const json = JSON.stringify(contents, (_, value) => (value instanceof Map ? Object.fromEntries(value) : value));
  // The model may gain fields. A value that goes missing or changes is a broken promise.
  expect(JSON.parse(json)).toMatchObject(JSON.parse(readFileSync(FIXTURE.replace(/sqlite$/, 'json'), 'utf8')));
});

test('every format has a fixture, and the first migration is as it was released', () => {
  const fixtures = readdirSync(dirname(FIXTURE)).filter((name) => name.endsWith('.sqlite'));
  expect(fixtures).toHaveLength(FORMAT);
  const fresh = new Connection(':memory:');
  migrate(fresh, MIGRATIONS.slice(0, 1));
  expect(schemaOf(fresh)).toEqual(schemaOf(new Connection(storeFile(storeWith(FIXTURE)))));
});

test('migrations run from the stored format on, all or none', () => {
  const connection = new Connection(':memory:');
  migrate(connection);
  const next = [...MIGRATIONS, (each: Connection) => each.exec('CREATE TABLE later (a)')];
  expect(() => migrate(connection, [...next, (each) => each.exec('nonsense')])).toThrow('syntax error');
  expect(formatOf(connection)).toBe(FORMAT);
  migrate(connection, next);
  expect(formatOf(connection)).toBe(FORMAT + 1);
});

test("users' text comes back as it was, but for what a database cannot hold", async () => {
  const name = `'); DROP TABLE jobs; -- "订单" \\ 🙂\n\0`;
  const server = await serverWithStore([cluster({ name })]);
  await server.restart();
  expect(server.storage.archive.restorePoints({ jobName: name })).toMatchObject([
    { jobName: name.replace('\0', '\ufffd') },
  ]);
});
