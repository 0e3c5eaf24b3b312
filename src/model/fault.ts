export const FAULT_CAUSES = [
  'refused',
  'timeout',
  'dns',
  'tls',
  'auth',
  'not_flink',
  'server_error',
  'no_jobmanager',
] as const;
export type FaultCause = (typeof FAULT_CAUSES)[number];

/** Why the exporter got no usable answer. A job's own trouble is a `Failure`. */
export interface Fault {
  readonly cause: FaultCause;
  readonly message: string;
  /** Without query or credentials. */
  readonly url?: string;
}

export class FaultError extends Error {
  readonly fault: Fault;
  /** Of the reply, if there was one. */
  readonly status?: number;

  constructor(fault: Fault, status?: number) {
    super(fault.message);
    this.fault = fault;
    this.status = status;
  }
}

/** The exporter's own limits held a request back until it was too late. That says nothing about the server. */
export class ThrottledError extends Error {
  constructor() {
    super("held back by the exporter's own request limits");
  }
}
