import type { VNode } from 'preact';
import type { Archive, DailyReport } from '../../../model/archive.ts';
import { DAY } from '../../../model/units.ts';
import { UserError } from '../../../model/user-error.ts';
import { formatNumber, formatPercent, formatTime } from '../../../text/format.ts';
import { Message } from '../message-pages.tsx';
import { Figures, Notice } from '../parts/blocks.tsx';
import { type Page, parameter, type Query, useView } from '../view.ts';
import { formatCompact, ifKnown } from '../wording.ts';
import { formatChange, ReportSections } from './sections.tsx';

const longDate = new Intl.DateTimeFormat('en-GB', { dateStyle: 'full', timeZone: 'UTC' });

export function reportPage(archive: Archive, query: Query): Page {
  const date = parameter(query, 'date');
  try {
    const report = archive.report(date);
    return {
      title: `Daily report, ${report.date}`,
      section: 'report',
      asOf: report.updatedAt ?? 'No data for this day',
      body: <Report report={report} query={query} />,
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return {
      title: 'No report',
      section: 'report',
      status: date === undefined ? 503 : 400,
      asOf: 'No data',
      body: (
        <Message title="This report cannot be shown">
          <p>{error.message}</p>
          <DayForm />
        </Message>
      ),
    };
  }
}

function Report({ report, query }: { report: DailyReport; query: Query }): VNode {
  const { date, timezone, partial, coverage, findings } = report;
  const countFindings = (severity: string): string =>
    formatNumber(findings.filter((f) => f.severity === severity).length);
  return (
    <>
      <header class="heading">
        <div>
          <p class="kind">Daily report</p>
          <h1>{longDate.format(Date.parse(date))}</h1>
          <p class="lead">
            {partial ? 'The day so far' : 'The whole day'}, in {timezone}
          </p>
        </div>
        <DayForm date={date} isLatest={partial} />
      </header>
      {report.updatedAt === undefined ? (
        <Notice>Nothing was recorded on this day. The exporter did not run then, or no longer keeps the day.</Notice>
      ) : (
        <div class="stack">
          <Figures
            figures={[
              { name: 'Records read', value: formatCompact(report.records) },
              { name: 'vs. the day before', value: ifKnown(report.dayOverDay, formatChange) },
              { name: 'vs. a week before', value: ifKnown(report.weekOverWeek, formatChange) },
              { name: 'Measured', value: ifKnown(coverage, formatCoverage), note: 'of job time' },
              { name: 'Critical', value: countFindings('critical'), note: 'findings' },
              { name: 'Warning', value: countFindings('warning'), note: 'findings' },
            ]}
          />
          <ReportSections report={report} query={query} />
        </div>
      )}
    </>
  );
}

/** Rounding must not show partial coverage as 0% or 100%. */
function formatCoverage(share: number): string {
  if (share > 0 && share < 0.01) return '<1%';
  return share > 0.99 && share < 1 ? '>99%' : formatPercent(share);
}

function DayForm({ date, isLatest }: { date?: string; isLatest?: boolean }): VNode {
  const { links } = useView();
  const step = (days: number, text: string): VNode | undefined =>
    ifKnown(date, (from) => (
      <a class="button" href={links.report(formatTime(Date.parse(from) / 1000 + days * DAY).slice(0, 10))}>
        {text}
      </a>
    ));
  return (
    <form class="controls" action={links.report()}>
      {step(-1, 'Day before')}
      {!isLatest && step(1, 'Day after')}
      <input type="date" name="date" value={date} aria-label="Day" />
      <button type="submit" class="button">
        Show
      </button>
    </form>
  );
}
