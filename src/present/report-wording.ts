import type { Availability } from '../model/availability.ts';
import type { Resize } from '../model/outlook.ts';
import type { RecordCount, Report, ReportedJob, Risk, RiskTime } from '../model/report.ts';
import { DAY, type Seconds, type Timestamp } from '../model/units.ts';
import { formatDuration, formatList, formatNumber, formatTime, plural, shorten } from '../text/format.ts';
import { localTime } from '../text/local-time.ts';

// These are the words that the report's formats and its page share.

/** Below this coverage, a comparison mostly reflects gaps in monitoring, so it gets a caveat. */
const MIN_GOOD_COVERAGE = 0.9;

export type Comparison = 'dayOverDay' | 'weekOverWeek';

/** Rounding down makes 100% mean all of it. */
function percentRoundedDown(share: number, decimals: number): number {
  const scale = 10 ** decimals;
  return Math.floor(Number((share * 100 * scale).toFixed(3))) / scale;
}

export function formatShare(share: number, decimals = 1): string {
  const percent = percentRoundedDown(share, decimals);
  return percent === 0 && share > 0 ? `<${10 ** -decimals}%` : `${percent}%`;
}

export function formatAvailability(ratio: number): string {
  return ratio === 1 ? '100%' : `${percentRoundedDown(ratio, 2).toFixed(2)}%`;
}

/** A sum over many jobs can be years. Parts of a second only distract. */
export function formatTotalTime(time: Seconds): string {
  return time >= 100 * DAY ? `${formatNumber(time / DAY)}d` : formatDuration(Math.round(time));
}

export function formatChange(ratio: number): string {
  const percent = Number((ratio * 100).toFixed(1));
  return `${percent > 0 ? '+' : ''}${percent}%`;
}

/** Returns the lower coverage of the two sides of a comparison, if it is too low to trust the change. */
export function poorCoverage(
  count: RecordCount,
  comparison: Comparison,
): { readonly share: string; readonly isEarlier: boolean } | undefined {
  const { coverage = 1, dayBeforeCoverage, weekBeforeCoverage } = count;
  const earlier = (comparison === 'dayOverDay' ? dayBeforeCoverage : weekBeforeCoverage) ?? 1;
  const lower = Math.min(earlier, coverage);
  if (count[comparison] === undefined || lower >= MIN_GOOD_COVERAGE) return undefined;
  return { share: formatShare(lower), isEarlier: earlier <= coverage };
}

export function isOneDay({ date, lastDate }: Report): boolean {
  return date === lastDate;
}

/** Returns a text such as `only 11% of that day was measured`, or `undefined` if the change can be trusted. */
export function caveatOf(report: Report, count: RecordCount, comparison: Comparison): string | undefined {
  const poor = poorCoverage(count, comparison);
  const [earlier, current] = isOneDay(report) ? ['that day', 'this day'] : ['those days', 'these days'];
  return poor && `only ${poor.share} of ${poor.isEarlier ? earlier : current} was measured`;
}

/** One sentence for each change that is known. */
export function describeComparisons(report: Report, count: RecordCount): { text: string; hasCaveat: boolean }[] {
  const isPart = report.partial || !report.isWholeDays;
  const names = {
    dayOverDay: 'the day before',
    weekOverWeek: isOneDay(report) ? 'that day a week before' : 'those days a week before',
  };
  return (['dayOverDay', 'weekOverWeek'] as const).flatMap((comparison) => {
    const ratio = count[comparison];
    if (ratio === undefined) return [];
    const poor = poorCoverage(count, comparison);
    const caveat = poor?.isEarlier
      ? `, of which only ${poor.share} was measured`
      : poor && `, but ${caveatOf(report, count, comparison)}`;
    const text = `${formatChange(ratio)} on ${isPart ? 'the same part of ' : ''}${names[comparison]}${caveat ?? ''}.`;
    return { text, hasCaveat: poor !== undefined };
  });
}

function formatMinute(at: Timestamp, timezone: string): string {
  const { date, time } = localTime(at, timezone);
  return `${date} ${time.slice(0, 5)}`;
}

export function describeRange(report: Report): string {
  const { date, lastDate, from, to, timezone } = report;
  if (!report.isWholeDays) return `${formatMinute(from, timezone)} to ${formatMinute(to, timezone)}`;
  return isOneDay(report) ? date : `${date} to ${lastDate}`;
}

export function noDataIn(report: Report): string {
  const { owner, allOwners, timezone } = report;
  const range = `${describeRange(report)} (${timezone})`;
  if (owner === undefined || allOwners.length === 0) return `Nothing was recorded for ${range}.`;
  const others = formatList(allOwners, 20);
  return `Nothing was recorded for the owner ${JSON.stringify(shorten(owner, 80))} in ${range}. The owners are ${others}.`;
}

function describeAvailability({ ratio, up, down, unmeasured, incidents }: Availability): string[] {
  const total = up + down + unmeasured;
  const wasDown =
    down > 0 ? `Jobs were down for ${formatTotalTime(down)}, ${plural(incidents, 'time')}.` : 'No job was down.';
  return [
    ...(ratio === undefined ? [] : [`Availability: ${formatAvailability(ratio)}. ${wasDown}`]),
    ...(unmeasured >= 1
      ? [
          `Not measured, and counted neither as up nor as down: ${formatTotalTime(unmeasured)}, ${formatShare(unmeasured / total)} of the jobs' time.`,
        ]
      : []),
  ];
}

export function headlines(report: Report): string[] {
  const { records, coverage, partial, updatedAt } = report;
  if (updatedAt === undefined) return [noDataIn(report)];
  return [
    `Records processed${partial ? ` until ${formatTime(updatedAt)}` : ''}: ${formatNumber(records)}.`,
    ...describeComparisons(report, report).map(({ text }) => text),
    coverage === undefined
      ? 'No job was seen running.'
      : `Measured: ${formatShare(coverage)} of the time that jobs ran.`,
    ...describeAvailability(report.totalAvailability),
  ];
}

export function describeCluster({ cluster, clusterName }: Partial<ReportedJob>, length = Infinity): string | undefined {
  if (!clusterName || clusterName === cluster) return cluster;
  return `${shorten(clusterName, length)} (${cluster})`;
}

const RISK_TIME_NAMES: Readonly<Record<RiskTime, string>> = {
  any_time: 'At any time',
  forecast: 'Soon',
  more_input: 'With more input',
  next_restart: 'At the next restart',
  later: 'Later',
};

export function describeRiskTime({ when, at }: Risk, timezone: string): string {
  return at === undefined ? RISK_TIME_NAMES[when] : formatMinute(at, timezone);
}

export function describeResize(resize: Resize | undefined, format: (value: number) => string): string | undefined {
  return resize && `${format(resize.current)} → ${format(resize.advised)}`;
}
