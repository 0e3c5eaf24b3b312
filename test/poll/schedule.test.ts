import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { phaseOf } from '../../src/model/phase.ts';
import { detailTurnOf, Schedule } from '../../src/poll/schedule.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('a schedule keeps its phase, and skips the turns that a slow task has missed', async () => {
  const start = performance.now();
  const runs: number[] = [];
  const schedule = new Schedule(10, 3, async () => {
    runs.push(Math.round(performance.now() - start) / 1000);
    if (runs.length === 2) await new Promise((resolve) => setTimeout(resolve, 25_000));
  });
  await vi.advanceTimersByTimeAsync(60_000);
  schedule.stop();
  await vi.advanceTimersByTimeAsync(60_000);
  expect(runs).toEqual([3, 13, 43, 53]);
});

test('turns are spread evenly over the interval', () => {
  const tenths = Array<number>(10).fill(0);
  for (let nth = 1; nth <= 1000; nth++) tenths[Math.floor(phaseOf(nth) * 10)]++;
  expect(Math.max(...tenths) - Math.min(...tenths)).toBeLessThanOrEqual(4);
});

test('detail is spread evenly over its own interval', () => {
  const seconds = Array<number>(60).fill(0);
  for (let nth = 1; nth <= 6000; nth++) seconds[Math.floor(detailTurnOf(nth, 15, 60))]++;
  expect(Math.max(...seconds) - Math.min(...seconds)).toBeLessThanOrEqual(8);
});
