import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { earlyReadGate } from '../../src/poll/lanes.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test.each([
  [1000, 1000, 1000],
  [1500, 1100, 1300],
])('of %i new clusters, %i to %i are read ahead of their turn', async (clusters, least, most) => {
  const answers = Promise.all(Array.from({ length: clusters }, earlyReadGate()));
  await vi.advanceTimersByTimeAsync(10_001);
  const granted = (await answers).filter(Boolean).length;
  expect(granted).toBeGreaterThanOrEqual(least);
  expect(granted).toBeLessThanOrEqual(most);
});
