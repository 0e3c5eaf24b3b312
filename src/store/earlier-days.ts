import type { RunningChange } from '../model/availability.ts';
import type { Calendar } from '../model/calendar.ts';
import { jobsDownIn } from '../model/downtime.ts';
import type { FleetEvent } from '../model/event.ts';
import type { Incident, Stretch } from '../model/incident.ts';
import type { RecordGrowth } from '../model/record-growth.ts';
import type { Timestamp } from '../model/units.ts';
import { Figures } from '../report/figures.ts';
import { addFigures } from './day-rows.ts';
import { addEvent } from './event-rows.ts';
import { saveStretch } from './incidents/downtime-rows.ts';
import { saveIncident } from './incidents/incident-rows.ts';
import { saveRunningChange } from './running-rows.ts';
import type { Connection } from './sqlite.ts';

/** One job's time before the store began. Only the demo has such a past. */
export interface EarlierDays extends Omit<RunningChange, 'closed'> {
  readonly cluster: string;
  readonly ran: Stretch;
  /** When its present run began. */
  readonly startedAt: Timestamp;
  readonly growth: readonly RecordGrowth[];
  readonly events: readonly FleetEvent[];
  readonly incidents: readonly Incident[];
}

export function addEarlierDays(
  connection: Connection,
  jobs: readonly EarlierDays[],
  calendar: Calendar,
  now: Timestamp,
): void {
  const figures = new Figures();
  for (const job of jobs) {
    const { cluster, ran, startedAt, growth, events, incidents } = job;
    saveRunningChange(connection, cluster, {
      ...job,
      closed: [{ ...ran, measured: ran.to - ran.from, unmeasured: 0 }],
    });
    for (const each of growth) figures.addGrowth(each, calendar, now);
    // The server counts today's part of the present run when it first sees it.
    const until = Math.min(ran.to, Math.max(startedAt, calendar.startOfDay(now)));
    if (until > ran.from) figures.addJobTime(job.owner, ran.from, until, calendar, now);
    figures.addEvents(events, calendar, now);
    for (const event of events) addEvent(connection, event);
    for (const incident of incidents) {
      saveIncident(connection, incident);
      for (const stretch of incident.lastDown.flatMap((down) => jobsDownIn(incident, down)))
        saveStretch(connection, stretch);
    }
  }
  addFigures(connection, figures, calendar, now);
}
