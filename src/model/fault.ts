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
