import type { Failure } from '../../model/failure.ts';
import { HOUR, MINUTE, type Seconds } from '../../model/units.ts';

/** Flink 1 writes the timeout as `300000 ms`, and Flink 2 as `PT5M`. */
const STATED_TIMEOUT = /(?:timeout of|Timeout has occurred:) (?:(\d+) ms|PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)/;

/** Returns how long the job had waited for slots when Flink gave up, or 0 if the failure does not say. */
export function slotWaitOf(failure: Failure): Seconds {
  if (failure.class !== 'no_slots') return 0;
  const [, ms = 0, hours = 0, minutes = 0, seconds = 0] = STATED_TIMEOUT.exec(failure.message) ?? [];
  return Number(ms) / 1000 + Number(hours) * HOUR + Number(minutes) * MINUTE + (Number(seconds) || 0);
}
