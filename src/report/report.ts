import { availabilityOfJobs, totalOf, worstFirst } from '../availability/availability.ts';
import { DAYS_KEPT } from '../model/archive.ts';
import type { JobAvailability } from '../model/availability.ts';
import { Calendar } from '../model/calendar.ts';
import { groupBy } from '../model/group-by.ts';
import type { Report, ReportQuery } from '../model/report.ts';
import { DAY, type Timestamp } from '../model/units.ts';
import { inventoryLists } from './inventory-lists.ts';
import { type Range, rangeOf } from './range.ts';
import { recordsOf } from './records.ts';
import type { ReportData } from './report-data.ts';

export const NOTHING_RECORDED = {
  records: 0,
  allOwners: [],
  owners: [],
  topJobs: [],
  findings: [],
  bigState: [],
  checkpointAudit: [],
  failureCauses: [],
  availability: [],
  availabilityByOwner: [],
  totalAvailability: { up: 0, down: 0, unmeasured: 0, incidents: 0 },
  versions: [],
  jobVersions: [],
  atRisk: [],
  waste: [],
  wasteByOwner: [],
  capacity: [],
} as const;

/** Throws a `UserError` if the query is not valid. */
export function buildReport(data: ReportData, configured: Calendar, now: Timestamp, query: ReportQuery = {}): Report {
  const { owner } = query;
  const today = configured.dateAt(now);
  const calendar = calendarFor(data, rangeOf(query, configured, now), configured, today);
  const range = rangeOf(query, calendar, now);
  const { date, lastDate, from, to } = range;
  const isWholeDays = range.fromHour === 0 && range.toHour === 24;
  const heading = { date, lastDate, from, to, isWholeDays, timezone: calendar.timezone, partial: to > now, owner };

  const soFar = lastDate > today ? { ...range, lastDate: today, toHour: 24 } : range;
  const lastDay = data.days(soFar).at(-1);
  if (!lastDay) return { ...NOTHING_RECORDED, ...heading };

  const availability = availabilityIn(data, range, now, owner);
  const allOwners = [
    ...new Set([...availability, ...data.owners(soFar), ...data.ownerTimes(soFar)].map((each) => each.owner)),
  ];
  const lists = data.lists(soFar, owner);
  if (owner !== undefined && !allOwners.includes(owner) && lists.findings.length === 0)
    return { ...NOTHING_RECORDED, ...heading, allOwners: allOwners.sort() };

  // A team's report leaves out what is the platform's concern.
  const capacity = owner === undefined ? data.capacity(lastDay.date) : [];
  const inventory = inventoryLists(data.inventory(lastDay.date, owner), capacity);
  return {
    ...heading,
    updatedAt: lastDay.updatedAt,
    allOwners: allOwners.sort(),
    ...recordsOf(data, soFar, { calendar, today, owner }),
    ...lists,
    availability,
    availabilityByOwner: [...groupBy(availability, (job) => job.owner)]
      .map(([name, own]) => ({ owner: name, jobs: own.length, ...totalOf(own) }))
      .sort((a, b) => worstFirst(a, b) || a.owner.localeCompare(b.owner)),
    totalAvailability: totalOf(availability),
    ...inventory,
    // The fleet's own count includes the clusters without a job, and is kept for longer.
    versions: owner === undefined ? lastDay.versions : inventory.versions,
    capacity,
  };
}

/** Past days keep the zone in which they were recorded, unless the range has days of several. */
function calendarFor(data: ReportData, range: Range, configured: Calendar, today: string): Calendar {
  const [zone, ...others] = new Set(data.days(range).map(({ timezone }) => timezone));
  const isOther = zone !== undefined && zone !== configured.timezone && others.length === 0 && range.lastDate < today;
  return isOther ? new Calendar(zone) : configured;
}

function availabilityIn(data: ReportData, range: Range, now: Timestamp, owner?: string): JobAvailability[] {
  // A long stretch of running can begin before the oldest down time that is still kept.
  const known = { from: Math.max(range.from, now - DAYS_KEPT * DAY), to: Math.min(range.to, now) };
  if (known.to <= known.from) return [];
  return availabilityOfJobs(data.times(known, now, owner), known);
}
