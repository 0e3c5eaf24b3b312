import type { Finding, ProblemState, Severity } from '../../model/finding.ts';
import type { Target } from '../../model/target.ts';
import type { Seconds } from '../../model/units.ts';
import { PROBLEMS, type ProblemId, type ProblemSettings, problemsOf, type Switches } from '../catalogue.ts';
import type { FindingDraft, Problem, Scope, Subjects } from '../problem.ts';

/** What the config says about judging. */
export interface Policy {
  readonly platformOwner: string;
  readonly expectedJobs: readonly string[];
  settingsFor(target: Target | undefined, jobName?: string): JobSettings;
}

export interface JobSettings {
  readonly owner?: string;
  readonly ignore: boolean;
  readonly problems: ProblemSettings;
}

export interface Examination<S extends Scope> {
  readonly scope: S;
  readonly subject: Subjects[S];
  /** Tells this subject's problems from the others in `earlier`. */
  readonly key: string;
  readonly identity: Pick<Finding, 'source' | 'cluster' | 'jobId' | 'jobName' | 'owner'>;
  readonly settings: ProblemSettings;
  readonly earlier: readonly ProblemState[];
  /** The subject's clock minus the exporter's. */
  readonly clockOffset?: Seconds;
  /** In place of every other severity. */
  readonly severity?: Severity;
  /** The subject cannot be seen, so whatever was suspected stays as it is. */
  readonly hidden?: boolean;
}

const BY_SCOPE = new Map(PROBLEMS.map(({ scope }) => [scope, problemsOf(scope)]));

/** Runs the detectors of one scope on one subject, and lets their waiting times run. */
export function examine<S extends Scope>(examination: Examination<S>): ProblemState[] {
  const { scope, subject, key, settings, earlier, hidden, clockOffset = 0 } = examination;
  const now = subject.now - clockOffset;
  const problems: ProblemState[] = [];
  for (const problem of BY_SCOPE.get(scope) as Problem<S, ProblemId>[]) {
    const own: Switches = settings[problem.id];
    if (!own.enabled) continue;
    // The catalogue's types pair each problem with its parameters; a loop over all of them cannot show that.
    const detection = hidden ? 'unknown' : problem.detect(subject, own as unknown as Record<string, number>);
    if (detection.length === 0) continue;

    const before = earlier.find((each) => each.problem === problem.id && each.subject === key);
    const holds = before !== undefined && before.findings.length > 0;
    if (detection === 'unknown') {
      if (before && (holds || hidden)) problems.push(before);
      continue;
    }
    const began = Math.min(before?.since ?? now, ...detection.map(({ since = Infinity }) => since - clockOffset));
    const since = holds ? before.since : began;
    const findings = detection
      .filter(({ after = 0 }) => holds || now - since >= after)
      .map((symptom) =>
        toFinding(symptom, {
          ...examination.identity,
          problem: problem.id,
          severity: examination.severity ?? own.severity ?? symptom.severity ?? problem.severity,
          since,
        }),
      );
    problems.push({ problem: problem.id, subject: key, since, findings });
  }
  return problems;
}

function toFinding(symptom: FindingDraft, rest: Omit<Finding, 'summary' | 'advice'>): Finding {
  const { cause, vertexId, vertexName, subtask, host, summary, advice } = symptom;
  return { ...rest, cause, vertexId, vertexName, subtask, host, summary, advice };
}

export function findingsOf(problems: readonly ProblemState[]): Finding[] {
  return problems.flatMap(({ findings }) => findings);
}
