import type { FaultCause } from './fault.ts';
import type { Seconds } from './units.ts';

/** `throttled`: the exporter's own limits held the request back until it was too late. */
export type RequestError = FaultCause | 'throttled';
export type PollKind = 'discovery' | 'state' | 'detail';

/** Where the exporter reports on its own work. */
export interface Telemetry {
  request(source: string, duration: Seconds, error: RequestError | undefined): void;
  poll(kind: PollKind, lateness: Seconds): void;
  /** Rows of a list that could not be read. */
  rejected(source: string, rows: number): void;
}

export const NO_TELEMETRY: Telemetry = { request() {}, poll() {}, rejected() {} };
