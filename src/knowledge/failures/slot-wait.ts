import type { Failure } from '../../model/failure.ts';
import { HOUR, MINUTE, type Seconds } from '../../model/units.ts';

/** `300000 ms` on Flink 1, `PT5M` on Flink 2. */
const STATED_TIMEOUT = /(?:timeout of|Timeout has occurred:) (?:(\d+) ms|PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)/;

/** How long the job had waited for slots when Flink gave up. It is 0 where the failure does not say. */
export function slotWaitOf(failure: Failure): Seconds {
  if (failure.class !== 'no_slots') return 0;
  const [, ms = 0, hours = 0, minutes = 0, seconds = 0] = STATED_TIMEOUT.exec(failure.message) ?? [];
  return Number(ms) / 1000 + Number(hours) * HOUR + Number(minutes) * MINUTE + (Number(seconds) || 0);
}
