import type { VNode } from 'preact';
import { calendarOf } from '../../../model/calendar.ts';
import type { Hourly, JobTrends } from '../../../model/job-trends.ts';
import { DAY, HOUR, MINUTE, type Timestamp } from '../../../model/units.ts';
import type { Band, UsualInput } from '../../../model/usual.ts';
import type { JobVerdict } from '../../../model/verdict.ts';
import { describeBand } from '../../../problems/common/usual-wording.ts';
import { formatBytes, formatDuration } from '../../../text/format.ts';
import type { App } from '../../app.ts';
import { Card } from '../parts/blocks.tsx';
import { useView } from '../view.ts';
import { formatAge, formatCompact } from '../wording.ts';
import { bandPath, HEIGHT, linePath, roundTop } from './trend-paths.ts';

interface Scale {
  readonly units: readonly number[];
  format(value: number): string;
}

const RATE: Scale = { units: [1], format: (rate) => `${formatCompact(rate)}/s` };
const TIME: Scale = { units: [10, MINUTE, HOUR, DAY], format: formatDuration };
const SIZE: Scale = { units: [10, 20, 30, 40].map((power) => 2 ** power), format: formatBytes };
/** A day that begins further to the right has no room for its name on a phone. */
const LAST_LABEL = 0.965;

const MAX_DEPLOYMENTS = 50;

export interface Charts {
  readonly trends: JobTrends;
  readonly deployments: readonly Timestamp[];
}

export function chartsOf({ job }: JobVerdict, app: Pick<App, 'archive' | 'trends'>): Charts | undefined {
  const trends = job.type === 'batch' ? undefined : app.trends?.(job);
  if (!trends) return undefined;
  const filter = { jobKey: job.key, kind: 'deployed', from: trends.from, limit: MAX_DEPLOYMENTS } as const;
  return { trends, deployments: app.archive.events(filter).map(({ lastAt }) => lastAt) };
}

export function Trends({ trends, usualInput, deployments }: Charts & { readonly usualInput?: UsualInput }): VNode {
  const { now } = useView();
  const { from, input, usual, lag, state } = trends;
  const shared = { from, deployments };
  const days = Math.round((input.length * HOUR) / DAY);
  const note = usualInput?.learning
    ? `Still learning what is usual. A week of history will be complete in ${formatAge(Math.max(MINUTE, usualInput.until - now))}.`
    : usualInput && `Usually ${describeBand(usualInput)}.`;
  const legend = (
    <span class="legend">
      <span class="measured">Hourly mean</span>
      {usual.some(Boolean) && <span class="usual">Usual</span>}
      {deployments.length > 0 && <span class="deployment">Deployment</span>}
    </span>
  );
  return (
    <Card title={days > 1 ? `The last ${days} days` : 'The last day'} id="trends" note={legend}>
      <div class="trends">
        <Chart title="Records in" note={note} hours={input} band={usual} scale={RATE} {...shared} />
        <Chart title="Input lag" hours={lag} scale={TIME} {...shared} />
        <Chart title="State size" hours={state} scale={SIZE} {...shared} />
      </div>
    </Card>
  );
}

interface ChartProps extends Pick<Charts, 'deployments'> {
  readonly title: string;
  readonly note?: string;
  readonly from: Timestamp;
  readonly hours: Hourly<number>;
  readonly band?: Hourly<Band>;
  readonly scale: Scale;
}

/** Only the inner drawing is stretched to the page's width, so the text keeps its size on a phone. */
function Chart({ title, note, from, hours, band = [], scale, deployments }: ChartProps): VNode | null {
  const calendar = calendarOf(useView().timezone);
  const values = hours.filter((value) => value !== undefined);
  if (values.length === 0) return null;
  const top = roundTop(Math.max(...values, ...band.map((each) => each?.high ?? 0)), scale.units);
  const shareAt = (at: Timestamp): number => (at - from) / (hours.length * HOUR);
  const xAt = (at: Timestamp): string => `${(100 * shareAt(at)).toFixed(2)}%`;
  const midnights = new Set(
    hours.map((_, index) => calendar.startOfDay(from + index * HOUR)).filter((at) => at >= from),
  );
  const range = `from ${scale.format(Math.min(...values))} to ${scale.format(Math.max(...values))}`;
  return (
    <figure>
      <figcaption>
        <h3>{title}</h3>
        {note && <p>{note}</p>}
      </figcaption>
      <svg role="img" aria-label={`${title} by the hour, ${range}`}>
        {[...midnights].map((at) => (
          <g key={at}>
            <line x1={xAt(at)} x2={xAt(at)} y2="100%" />
            {shareAt(at) < LAST_LABEL && (
              <text x={xAt(at)} y="100%" dx="3" dy="15">
                {calendar.weekdayAt(at).slice(0, 3)}
              </text>
            )}
          </g>
        ))}
        {[0, 50, 100].map((percent) => (
          <g key={percent}>
            <line x2="100%" y1={`${percent}%`} y2={`${percent}%`} />
            <text class="value" y={`${percent}%`} dx="-6" dy="4">
              {percent === 100 ? 0 : scale.format(top * (1 - percent / 100))}
            </text>
          </g>
        ))}
        <svg viewBox={`0 0 ${hours.length} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden="true">
          <path class="usual" d={bandPath(band, top)} />
          <path class="measured" d={linePath(hours, top)} />
        </svg>
        {deployments.map((at) => (
          <g key={at} class="deployment">
            <title>{`Deployed on ${calendar.weekdayAt(at)}, ${calendar.dateAt(at)}`}</title>
            <line x1={xAt(at)} x2={xAt(at)} y2="100%" />
            <circle cx={xAt(at)} r="3.5" />
          </g>
        ))}
      </svg>
    </figure>
  );
}
