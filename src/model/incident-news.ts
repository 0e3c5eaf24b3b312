import type { JobStretch } from './downtime.ts';
import type { FleetEvent } from './event.ts';
import type { Incident } from './incident.ts';
import type { KeyMerge } from './job.ts';
import { DAY, HOUR } from './units.ts';

// What passes between the tracker of incidents and the store.

/** An incident that has ended is followed this long, since a finding with a long wait may still join it. */
export const FOLLOWED_AFTER_END = 2 * HOUR;

export const CHANGES_KEPT_FOR = DAY;
export const CHANGE_EVENTS = ['deployed', 'config_changed', 'rescaled', 'jobmanager_replaced'] as const;

export type IncidentWrite =
  | { readonly kind: 'incident'; readonly incident: Incident }
  | { readonly kind: 'down'; readonly stretch: JobStretch }
  /** Two job keys, or the ids of two incidents, have turned out to mean the same. */
  | { readonly kind: 'job_key' | 'absorbed'; readonly merge: KeyMerge };

export interface IncidentNews {
  /** They must be written in this order. */
  readonly writes: readonly IncidentWrite[];
  /** The incidents that are open or have lately ended, as they are now. */
  followed(): readonly Incident[];
}

/** What an earlier process left. */
export interface SavedIncidents {
  /** Those that it followed, oldest first. */
  readonly incidents: readonly Incident[];
  /** The deployments and other changes of its last day. */
  readonly changeEvents: readonly FleetEvent[];
}
