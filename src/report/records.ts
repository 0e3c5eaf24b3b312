import type { Calendar } from '../model/calendar.ts';
import { countDays } from '../model/dates.ts';
import { groupBy } from '../model/group-by.ts';
import type { Coverage, RecordCount, Report } from '../model/report.ts';
import { sum } from '../model/sums.ts';
import { type Days, daysBefore } from './range.ts';
import type { Day, MeasuredTime, ReportData } from './report-data.ts';

const TOP_JOBS = 20;

/** The records of some days, and how well they were measured. Without an owner, a figure is that of the fleet. */
interface Period {
  readonly days: Days;
  readonly owners: readonly string[];
  records(owner?: string): number;
  coverage(owner?: string): number | undefined;
}

/** `wanted` must not reach beyond today. */
export function recordsOf(
  data: ReportData,
  wanted: Days,
  { calendar, today, owner }: { readonly calendar: Calendar; readonly today: string; readonly owner?: string },
): RecordCount & Pick<Report, 'owners' | 'topJobs'> {
  const days = data.days(wanted);
  const current = periodOf(data, wanted);
  const comparable = { ...wanted, toHour: Math.min(wanted.toHour, hoursRead(days, today, calendar)) };
  // A range is compared only with an earlier one that it does not overlap.
  const [dayBefore, weekBefore] = [1, 7].map((back) =>
    countDays(wanted) <= back ? periodOf(data, daysBefore(comparable, back)) : undefined,
  );
  const wasMeasured = days.some(({ measuredSeconds }) => measuredSeconds > 0);

  const count = (records: number, of: string | undefined, recordsIn: (period: Period) => number): RecordCount => {
    const changeSince = (period: Period | undefined): number | undefined => {
      const before = period ? recordsIn(period) : 0;
      return before > 0 && wasMeasured ? records / before - 1 : undefined;
    };
    const coverage: Coverage = {
      coverage: current.coverage(of),
      dayBeforeCoverage: dayBefore?.coverage(of),
      weekBeforeCoverage: weekBefore?.coverage(of),
    };
    return { records, dayOverDay: changeSince(dayBefore), weekOverWeek: changeSince(weekBefore), ...coverage };
  };
  const countOf = (of?: string): RecordCount => count(Math.round(current.records(of)), of, (then) => then.records(of));

  return {
    ...countOf(owner),
    owners: current.owners
      .filter((each) => each === (owner ?? each))
      .map((each) => ({ owner: each, ...countOf(each) })),
    topJobs: data.topJobs(wanted, TOP_JOBS, owner).map((job) => ({
      jobName: job.jobName,
      owner: job.owner,
      ...count(Math.round(job.records), job.owner, (then) => {
        // An old day keeps only its largest jobs, and a sum with days missing would show as growth.
        const before = data.job(then.days, job.jobKey);
        return before && before.days >= job.days ? before.records : 0;
      }),
    })),
  };
}

/** Today is compared with the earlier days up to the time on the clock of its last reading. */
function hoursRead(days: readonly Day[], today: string, calendar: Calendar): number {
  const readAt = days.find(({ date }) => date === today)?.measuredUntil ?? 0;
  return calendar.dateAt(readAt) === today ? calendar.hoursAt(readAt) : 24;
}

function periodOf(data: ReportData, days: Days): Period {
  const recorded = data.days(days);
  const records = new Map(data.owners(days).map((each) => [each.owner, each.records]));
  const ownerTimes = data.ownerTimes(days);
  const timesOf = groupBy(ownerTimes, ({ owner }) => owner);
  // Format 1 kept the measured time only for the whole fleet.
  const withOwners = new Set(ownerTimes.map(({ date }) => date));
  const withoutOwners = recorded.filter(({ date }) => !withOwners.has(date));
  const coverageOf = (times: readonly MeasuredTime[]): number | undefined => {
    const ran = sum(times.map(({ jobSeconds }) => jobSeconds));
    const measured = Math.min(ran, sum(times.map(({ measuredSeconds }) => measuredSeconds)));
    // Nobody knows how long jobs ran on a day without any record, so it weighs as much as the others.
    return ran > 0 ? (measured / ran) * (recorded.length / countDays(days)) : undefined;
  };
  return {
    days,
    owners: [...records.keys()],
    records: (owner) => (owner === undefined ? sum([...records.values()]) : (records.get(owner) ?? 0)),
    coverage: (owner) => coverageOf(owner === undefined ? recorded : [...withoutOwners, ...(timesOf.get(owner) ?? [])]),
  };
}
