import { groupBy } from '../model/group-by.ts';
import type { ProblemSettings } from '../model/policy.ts';
import type { Seconds } from '../model/units.ts';
import { PROBLEMS } from './catalogue.ts';
import type { CloserLooks } from './problem.ts';
import { isStalled, metricsStalled } from './processes/metrics-stalled.ts';

// The poller calls these functions, so that it does not have to repeat any problem's condition.

const INTERESTED = groupBy(
  PROBLEMS.flatMap((problem) => Object.keys(problem.closerLook ?? {}).map((look) => ({ look, problem }))),
  ({ look }) => look,
);

/** Whether any enabled problem would gain from these extra requests. */
export function wantsCloserLook<L extends keyof CloserLooks>(
  look: L,
  known: CloserLooks[L],
  settings: ProblemSettings,
): boolean {
  return (INTERESTED.get(look) ?? []).some(({ problem: { id, closerLook } }) => {
    const setting = settings[id];
    return setting?.enabled === true && closerLook?.[look]?.(known, setting.parameters) === true;
  });
}

/** Metrics of this age must not be used, also where `metrics_stalled` is disabled. */
export function areMetricsTooOld(age: Seconds, settings: ProblemSettings): boolean {
  return isStalled(age, settings[metricsStalled.id]?.parameters.after ?? 0);
}
