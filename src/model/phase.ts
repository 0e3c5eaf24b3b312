const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The nth's share of an interval, above 0 and up to 1. However many there are, they end up evenly spread. */
export function phaseOf(nth: number): number {
  return 1 - ((nth * GOLDEN_RATIO) % 1);
}
