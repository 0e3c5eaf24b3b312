import type { VNode } from 'preact';
import type { Incident } from '../../../model/incident.ts';
import { formatNumber, plural } from '../../../text/format.ts';
import type { App } from '../../app.ts';
import { ActiveFilters, SearchForm } from '../fleet/controls.tsx';
import { unreadableStorePage } from '../message-pages.tsx';
import { Card, Empty } from '../parts/blocks.tsx';
import { Paged } from '../parts/paged.tsx';
import { bySeverity } from '../ranking.ts';
import { fleetReadAt } from '../read-at.ts';
import { fromStore } from '../stored.ts';
import { type Page, type Query, useView } from '../view.ts';
import { IncidentList } from './incident-list.tsx';
import { incidentSelection } from './selection.ts';

const INCIDENTS_PER_PAGE = 25;
/** Reading more would hold up the polls. Filters and the link to older ones reach the rest. */
const MAX_READ = 200;

export function incidentsPage(app: Pick<App, 'verdict' | 'archive' | 'settings'>, query: Query): Page {
  const verdict = app.verdict();
  const { filter, parameters } = incidentSelection(query, app.settings().report.timezone);
  const read = (open: boolean): Incident[] | string =>
    filter.open === !open ? [] : fromStore(() => app.archive.incidents({ ...filter, open, limit: MAX_READ }));
  const [open, past] = [read(true), read(false)];
  if (typeof open === 'string') return unreadableStorePage(open);
  if (typeof past === 'string') return unreadableStorePage(past);
  const isFiltered = Object.keys(parameters).length > 0;
  const count =
    open.length < MAX_READ ? plural(open.length, 'open incident') : `Over ${formatNumber(MAX_READ - 1)} open incidents`;
  const title =
    open.length > 0
      ? count
      : filter.open === false
        ? 'Past incidents'
        : `No open incident${isFiltered ? ' matches' : ''}`;
  return {
    title,
    section: 'incidents',
    list: { path: '/incidents', filters: parameters },
    asOf: verdict ? fleetReadAt(verdict) : 'No data yet',
    body: (
      <>
        <header class="heading">
          <div>
            <h1>{title}</h1>
            <p class="lead">
              An incident is one stretch of trouble, from its first sign to its end.
              <ActiveFilters parameters={parameters} />
            </p>
          </div>
          <SearchForm verdict={verdict} parameters={parameters} placeholder="Job, cluster or error" />
        </header>
        <div class="stack">
          {open.length > 0 && <Incidents title="Open" list="open" incidents={open} query={query} />}
          {past.length > 0 && <Incidents title="Past" list="past" incidents={past} query={query} />}
          {past.length === 0 && filter.open !== true && (
            <Card title="Past" id="past">
              <Empty>
                {isFiltered ? 'No past incident matches.' : 'No incident has ended since the store was created.'}
              </Empty>
            </Card>
          )}
        </div>
      </>
    ),
  };
}

interface IncidentsProps {
  readonly title: string;
  readonly list: 'open' | 'past';
  readonly incidents: readonly Incident[];
  readonly query: Query;
}

function Incidents({ title, list, incidents, query }: IncidentsProps): VNode {
  const { links } = useView();
  const oldest = incidents[MAX_READ - 1];
  const older =
    oldest &&
    links.filtered({ open: String(list === 'open'), to: new Date(oldest.startedAt * 1000 - 1).toISOString() });
  return (
    <Card title={title} id={list} note={list === 'open' ? 'Critical first, then the newest' : 'Newest first'}>
      <Paged
        list={list}
        path="/incidents"
        query={query}
        items={list === 'open' ? incidents.toSorted(bySeverity) : incidents}
        size={INCIDENTS_PER_PAGE}
      >
        {(shown) => (
          <>
            <IncidentList incidents={shown} allOpen={list === 'open'} />
            {older && (
              <Empty>
                <a href={older}>These are the newest {MAX_READ}. See older ones</a>
              </Empty>
            )}
          </>
        )}
      </Paged>
    </Card>
  );
}
