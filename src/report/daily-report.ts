import type { DailyReport, RecordCount } from '../model/archive.ts';
import type { Seconds, Timestamp } from '../model/units.ts';
import { addDays, type Calendar, checkDate } from './calendar.ts';
import { sum } from './figures.ts';

const TOP_JOBS = 20;

interface Day {
  readonly timezone: string;
  readonly updatedAt: Timestamp;
  readonly jobSeconds: Seconds;
  readonly measuredSeconds: Seconds;
  /** The latest reading of records that falls in the day, or 0. */
  readonly measuredUntil: Timestamp;
  readonly versions: DailyReport['versions'];
}

interface OwnerDay {
  readonly owner: string;
  readonly records: number;
  readonly hours: readonly number[];
}

type JobDay = OwnerDay & { readonly jobKey: string; readonly jobName: string };
type Lists = Pick<DailyReport, 'findings' | 'bigState' | 'checkpointAudit' | 'failureCauses' | 'capacity'>;

/** The stored figures, by date. Lists of records have the most first. */
export interface ReportData {
  day(date: string): Day | undefined;
  owners(date: string): readonly OwnerDay[];
  topJobs(date: string, most: number): readonly JobDay[];
  job(date: string, jobKey: string): JobDay | undefined;
  lists(date: string): Lists;
}

const NOTHING = {
  records: 0,
  owners: [],
  topJobs: [],
  findings: [],
  bigState: [],
  checkpointAudit: [],
  versions: [],
  failureCauses: [],
  capacity: [],
} as const;

export function dailyReport(data: ReportData, calendar: Calendar, now: Timestamp, wanted?: string): DailyReport {
  const today = calendar.dateAt(now);
  const date = wanted ?? today;
  checkDate(date);
  const partial = date >= today;
  const day = data.day(date);
  if (!day) return { ...NOTHING, date, timezone: calendar.timezone, partial };

  // A day that is not over is compared with the earlier ones up to the same time on the clock.
  const hours = partial && calendar.dateAt(day.measuredUntil) === date ? calendar.hoursAt(day.measuredUntil) : 24;
  const dayBefore = addDays(date, -1);
  const weekBefore = addDays(date, -7);
  const compare = (records: number, earlier: (date: string) => readonly (OwnerDay | undefined)[]): RecordCount => {
    const changeSince = (then: string): number | undefined => {
      const before = sum(earlier(then).map((each) => recordsWithin(each?.hours ?? [], hours)));
      return before > 0 && day.measuredSeconds > 0 ? records / before - 1 : undefined;
    };
    return { records, dayOverDay: changeSince(dayBefore), weekOverWeek: changeSince(weekBefore) };
  };
  const owners = data.owners(date);
  const ownersOn = new Map(
    [dayBefore, weekBefore].map((then) => [then, new Map(data.owners(then).map((each) => [each.owner, each]))]),
  );

  return {
    date,
    timezone: day.timezone,
    partial,
    updatedAt: day.updatedAt,
    ...compare(sum(owners.map(({ records }) => records)), (then) => [...(ownersOn.get(then)?.values() ?? [])]),
    coverage: coverageOf(day),
    dayBeforeCoverage: coverageOf(data.day(dayBefore)),
    weekBeforeCoverage: coverageOf(data.day(weekBefore)),
    owners: owners.map(({ owner, records }) => ({
      owner,
      ...compare(records, (then) => [ownersOn.get(then)?.get(owner)]),
    })),
    topJobs: data.topJobs(date, TOP_JOBS).map(({ jobKey, jobName, owner, records }) => ({
      jobName,
      owner,
      ...compare(records, (then) => [data.job(then, jobKey)]),
    })),
    versions: day.versions,
    ...data.lists(date),
  };
}

/** Within an hour, the records are taken to have come evenly. */
function recordsWithin(byHour: readonly number[], hours: number): number {
  return sum(byHour.map((records, hour) => records * Math.min(1, Math.max(0, hours - hour))));
}

function coverageOf(day: Day | undefined): number | undefined {
  return day?.jobSeconds ? Math.min(1, day.measuredSeconds / day.jobSeconds) : undefined;
}
