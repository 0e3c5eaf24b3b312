// Writes the fixture of the newest format, while that format is not released: npx tsx test/store/make-fixture.ts
import { cpSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openForWriting, storeFile } from '../../src/store/files.ts';
import { FORMAT } from '../../src/store/schema.ts';

const fixture = (format: number) => new URL(`../fixtures/store/format-${format}.sqlite`, import.meta.url);
const directory = mkdtempSync(join(tmpdir(), 'fixture-'));
cpSync(fixture(FORMAT - 1), storeFile(directory));
const connection = openForWriting(directory);
connection.exec('PRAGMA wal_checkpoint(TRUNCATE)');
connection.close();
cpSync(storeFile(directory), fixture(FORMAT));
