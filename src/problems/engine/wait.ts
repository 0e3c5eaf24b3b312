import type { Finding, ProblemState } from '../../model/finding.ts';
import { merged } from '../../model/merged.ts';
import type { Seconds, Timestamp } from '../../model/units.ts';

// How a wait is counted, for a problem with `after: 3m` whose input is read once a minute:
//
//   minute   0      1      2        3        4      5      6
//   input    holds  holds  missing  missing  holds  holds  holds
//   waited   0      1m     1m       1m       1m     2m     3m, so the finding begins
//
// The time from minute 1 to minute 4 does not count, because nobody saw it. It does count if the detector says that
// Flink vouches for it, as a record counter does that reads the same at minute 4 as at minute 1. A restart of the
// exporter is a gap like any other. Only a reading in which the condition does not hold resets the wait.

/** A finding that is due once its condition has held for `after`. */
export interface Candidate {
  readonly finding: Omit<Finding, 'since'>;
  readonly after: Seconds;
}

/** One reading in which a condition holds. Its times are by the exporter's clock. */
export interface Observation extends Pick<ProblemState, 'problem' | 'subject'> {
  readonly now: Timestamp;
  readonly vouchedSince: Timestamp;
  /** A longer time between two readings was not observed. */
  readonly maxGap: Seconds;
  readonly candidates: readonly Candidate[];
}

export function observed(before: ProblemState | undefined, observation: Observation): ProblemState {
  const { problem, subject, now, vouchedSince, maxGap, candidates } = observation;
  const gap = Math.max(0, now - (before?.seenAt ?? now));
  const vouched = now - vouchedSince;
  const counted = before?.paused || gap > maxGap ? Math.min(gap, vouched) : gap;
  const waited = Math.max((before?.waited ?? 0) + counted, vouched);

  const begun = before !== undefined && before.findings.length > 0;
  const since = begun ? before.since : Math.min(before?.since ?? now, vouchedSince);
  const due = begun ? candidates : candidates.filter(({ after }) => waited >= after);
  // The queue is a label of the alert, and another label would make it another alert.
  const findings = due.map(({ finding }) =>
    merged(finding, { since, queue: before?.findings[0]?.queue ?? finding.queue }),
  );
  const pending =
    due.length > 0 ? [] : candidates.map(({ finding, after }) => merged(finding, { since, wait: after, waited }));
  return { problem, subject, since, waited, seenAt: now, paused: false, findings, pending };
}

export function paused(state: ProblemState): ProblemState {
  return state.paused ? state : { ...state, paused: true };
}

/** Follows a step of the exporter's clock. */
export function shifted(state: ProblemState, step: Seconds): ProblemState {
  const since = state.since + step;
  const move = <Each extends Finding>(finding: Each): Each => {
    const { forecast } = finding;
    return { ...finding, since, forecast: forecast && { ...forecast, at: forecast.at + step } };
  };
  return {
    ...state,
    since,
    seenAt: state.seenAt + step,
    findings: state.findings.map(move),
    pending: state.pending.map(move),
  };
}
