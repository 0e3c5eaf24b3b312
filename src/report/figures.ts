import { DAYS_KEPT } from '../model/archive.ts';
import type { Calendar } from '../model/calendar.ts';
import { latestSize } from '../model/checkpoints.ts';
import type { Cluster } from '../model/cluster.ts';
import type { FleetEvent } from '../model/event.ts';
import { type Finding, type ProblemState, SEVERITIES } from '../model/finding.ts';
import type { RecordGrowth } from '../model/record-growth.ts';
import { sum } from '../model/sums.ts';
import { type Bytes, DAY, type Seconds, type Timestamp } from '../model/units.ts';

interface OwnerRecords {
  readonly date: string;
  readonly owner: string;
  /** Records in each of the 24 hours of the wall clock. */
  readonly hours: number[];
}

interface DayTime {
  readonly date: string;
  readonly owner: string;
  jobSeconds: Seconds;
  measuredSeconds: Seconds;
  measuredUntil: Timestamp;
}

export interface DayFinding {
  readonly date: string;
  readonly subject: string;
  readonly finding: Finding;
  readonly clusterName?: string;
  /** What it adds to the checkpoint audit. */
  readonly issue?: string;
  readonly size?: Bytes;
  readonly averageSize?: Bytes;
}

type DayRecords = OwnerRecords & Pick<RecordGrowth, 'source' | 'jobKey' | 'jobName'>;

interface DayFailures extends Pick<RecordGrowth, 'jobKey' | 'jobName' | 'owner'> {
  readonly date: string;
  readonly cause: string;
  readonly failures: number;
}

/** Stands in for the job key where there is no run to take it from. */
function keyByName(owner: string, jobName: string): string {
  return JSON.stringify([owner, jobName]);
}

/** What is to be added to the daily reports. */
export class Figures {
  readonly times = new Map<string, DayTime>();
  readonly records = new Map<string, DayRecords>();
  readonly findings = new Map<string, DayFinding>();
  readonly failures = new Map<string, DayFailures>();

  /** Nobody knows when between two readings the records were read, so they are spread evenly, in whole numbers. */
  addGrowth(
    { source, owner, jobKey, jobName, records, from, to }: RecordGrowth,
    calendar: Calendar,
    now: Timestamp,
  ): void {
    const pieces = calendar.split(withinReach(from, now), withinReach(to, now));
    const span = sum(pieces.map(({ seconds }) => seconds));
    let elapsed = 0;
    let given = 0;
    for (const piece of pieces) {
      const { date, hour, seconds, until } = piece;
      elapsed += seconds;
      const share = (piece === pieces.at(-1) ? records : Math.round((records * elapsed) / span)) - given;
      given += share;
      const { hours } = this.#recordsOf({ date, source, owner, jobKey, jobName });
      hours[hour] = (hours[hour] ?? 0) + share;
      this.#addTime({ date, owner, jobSeconds: 0, measuredSeconds: seconds, measuredUntil: until });
    }
  }

  addJobTime(owner: string, from: Timestamp, to: Timestamp, calendar: Calendar, now: Timestamp): void {
    for (const { date, seconds } of calendar.split(withinReach(from, now), withinReach(to, now)))
      this.#addTime({ date, owner, jobSeconds: seconds, measuredSeconds: 0, measuredUntil: 0 });
  }

  /** Counts the failures among them. An application that failed before any job of it was seen has no job key. */
  addEvents(events: readonly FleetEvent[], calendar: Calendar, now: Timestamp): void {
    for (const {
      kind,
      at,
      count: failures,
      owner = '',
      jobName = '',
      jobKey = keyByName(owner, jobName),
      details,
    } of events) {
      if (kind !== 'failed') continue;
      const date = calendar.dateAt(withinReach(at, now));
      this.#addFailures({ date, cause: details.cause ?? 'unknown', jobKey, jobName, owner, failures });
    }
  }

  addFindings(date: string, states: readonly ProblemState[], cluster?: Cluster): void {
    for (const { subject, problem, findings } of states) {
      for (const finding of findings) {
        const issue = { checkpoint_config: finding.cause, checkpoints_disabled: 'disabled' }[problem];
        const sizes = problem === 'big_state' ? stateSizes(cluster, subject) : undefined;
        this.#addFinding({ date, subject, finding, clusterName: cluster?.target.name, issue, ...sizes });
      }
    }
  }

  /** Leaves `other` as it is. */
  merge(other: Figures): void {
    for (const each of other.times.values()) this.#addTime(each);
    for (const each of other.records.values()) addHours(this.#recordsOf(each), each);
    for (const each of other.findings.values()) this.#addFinding(each);
    for (const each of other.failures.values()) this.#addFailures(each);
  }

  byOwner(): OwnerRecords[] {
    const owners = new Map<string, OwnerRecords>();
    for (const each of this.records.values()) {
      const { date, owner, hours } = each;
      const known = owners.get(date + owner);
      if (known) addHours(known, each);
      else owners.set(date + owner, { date, owner, hours: [...hours] });
    }
    return [...owners.values()];
  }

  #recordsOf({ date, source, owner, jobKey, jobName }: Omit<DayRecords, 'hours'>): DayRecords {
    const key = `${date}${source}\0${owner}\0${jobKey}`;
    const records = this.records.get(key) ?? { date, source, owner, jobKey, jobName, hours: Array<number>(24).fill(0) };
    this.records.set(key, records);
    return records;
  }

  #addTime(more: DayTime): void {
    const { date, owner } = more;
    const time = this.times.get(date + owner) ?? { date, owner, jobSeconds: 0, measuredSeconds: 0, measuredUntil: 0 };
    time.jobSeconds += more.jobSeconds;
    time.measuredSeconds += more.measuredSeconds;
    time.measuredUntil = Math.max(time.measuredUntil, more.measuredUntil);
    this.times.set(date + owner, time);
  }

  #addFinding(added: DayFinding): void {
    const { date, subject, issue, finding } = added;
    const key = [date, finding.problem, finding.cluster, subject, issue].join('\0');
    const known = this.findings.get(key)?.finding ?? finding;
    if (SEVERITIES.indexOf(finding.severity) <= SEVERITIES.indexOf(known.severity)) this.findings.set(key, added);
  }

  #addFailures(added: DayFailures): void {
    const key = [added.date, added.cause, added.jobKey].join('\0');
    this.failures.set(key, { ...added, failures: added.failures + (this.failures.get(key)?.failures ?? 0) });
  }
}

/** Clamps a time, because Flink or the source may report any value. */
function withinReach(at: Timestamp, now: Timestamp): Timestamp {
  return Math.min(now, Math.max(at, now - (DAYS_KEPT + 2) * DAY));
}

function addHours({ hours }: OwnerRecords, more: OwnerRecords): void {
  for (let hour = 0; hour < hours.length; hour++) hours[hour] = (hours[hour] ?? 0) + (more.hours[hour] ?? 0);
}

function stateSizes(cluster: Cluster | undefined, jobId: string): Pick<DayFinding, 'size' | 'averageSize'> {
  const checkpoints = cluster?.jobs.find(({ id }) => id === jobId)?.checkpoints;
  if (!checkpoints) return {};
  return { size: latestSize(checkpoints) || undefined, averageSize: checkpoints.averageSize || undefined };
}
