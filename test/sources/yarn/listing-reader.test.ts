import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Exchange } from '../../../src/http/exchange.ts';
import { readApplications } from '../../../src/sources/yarn/applications.ts';
import { ListingReader } from '../../../src/sources/yarn/listing-reader.ts';
import { slicesOf } from '../../../src/sources/yarn/sliced-listing.ts';

const request = { origin: 'http://rm', path: '/apps' } as Exchange;
const read = (reader: ListingReader, text: string) =>
  reader.read({ status: 200, headers: {}, body: Buffer.from(text) }, request);
/** A few of these fill a slice. */
const row = (nth: number, more: object = {}) => ({
  id: `application_1_${nth}`,
  state: 'RUNNING',
  diagnostics: 'ü'.repeat(20_000),
  ...more,
});
const listing = (rows: unknown[]) => JSON.stringify({ apps: { app: rows } });
const twenty = Array.from({ length: 20 }, (_, nth) => row(nth));

test("a long listing in Hadoop's form is cut into several", () => {
  const slices = [...slicesOf(Buffer.from(listing(twenty)))];
  expect(slices.length).toBeGreaterThan(3);
  expect(slices.flatMap((slice) => JSON.parse(slice).apps.app)).toEqual(twenty);
});

test('whatever the rows hold, reading in slices gives what reading the whole gives', async () => {
  const lookalike = [{}, { id: 'application_9_9', state: 'RUNNING' }];
  const oddity = fc.constantFrom(
    {},
    { name: '},{"id":"application_9_9"' },
    { name: ']}}' },
    { attempts: lookalike },
    { state: 7 },
    { id: undefined },
  );
  await fc.assert(
    fc.asyncProperty(fc.array(oddity, { maxLength: 14, size: 'max' }), async (oddities) => {
      const text = listing([{}, ...oddities].map((more, nth) => row(nth, more)));
      expect(await read(new ListingReader(), text)).toEqual(readApplications(JSON.parse(text)));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test.each([
  ['cut off', listing(twenty).slice(0, -50_000)],
  ['broken in the middle', listing(twenty).replace('"application_1_9"', 'oops')],
  ['followed by more', `${listing(twenty)}${' '.repeat(100)}x`],
])('a listing that is %s is an error, not a shorter list', async (_, text) => {
  await expect(read(new ListingReader(), text)).rejects.toThrow('broken JSON');
});

test('a target is made anew only when its application or the active ResourceManager has changed', async () => {
  const reader = new ListingReader();
  const targets = async (rows: unknown[], resourceManagerUrl = 'http://rm1') =>
    reader.targetsOf((await read(reader, listing(rows))).rows, {
      source: 'prod',
      now: 0,
      resourceManagerUrl,
      routesOf: () => [],
    });
  const first = await targets([row(1), row(2)]);
  const second = await targets([row(1, { elapsedTime: 5 }), row(2, { state: 'KILLED' })]);
  expect(second[0]).toBe(first[0]);
  expect(second[1]?.end?.outcome).toBe('cancelled');
  expect((await targets([row(1)], 'http://rm2'))[0]?.links?.application).toContain('rm2');
});
