import { expect, test } from 'vitest';
import { formatBytes, formatDuration, formatList, formatTime, oneLine, shorten } from '../../src/text/format.ts';

test('figures read as people write them', () => {
  expect([0, 786, 1536, 24.4 * 2 ** 30].map(formatBytes)).toEqual(['0 B', '786 B', '1.5 KiB', '24.4 GiB']);
  expect([-1, 0.25, 4.21, 59.7, 90, 5400, 180_000].map(formatDuration)).toEqual([
    '0s',
    '250ms',
    '4.2s',
    '1m',
    '1m30s',
    '1h30m',
    '2d2h',
  ]);
  expect([['a'], ['a', 'b'], ['a', 'b', 'c', 'd', 'e']].map((items) => formatList(items))).toEqual([
    'a',
    'a and b',
    'a, b, c and 2 more',
  ]);
});

test('a time that no date can hold does not throw', () => {
  expect(formatTime(1.7e15)).toBe('9999-12-31T23:59:59Z');
});

test("users' text cannot redraw a terminal, and is not cut inside a character", () => {
  expect(oneLine('a\x1b[2J\r\nb\u202ec')).toBe('a [2J b c');
  expect(shorten('ab🚀cd', 4)).toBe('ab…');
});
