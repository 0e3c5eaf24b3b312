const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Returns the offset of the nth item in an interval, in (0, 1]. Any number of items ends up evenly spread. */
export function phaseOf(nth: number): number {
  return 1 - ((nth * GOLDEN_RATIO) % 1);
}
