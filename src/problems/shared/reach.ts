import type { Fault, FaultCause } from '../../model/fault.ts';
import { sentence } from '../../text/format.ts';

interface Step {
  /** The step of a connection that failed. */
  readonly step: string;
  readonly advice: string;
}

const STEPS: Readonly<Record<FaultCause, Step>> = {
  dns: {
    step: 'Looking up the host name',
    advice: "Check the spelling, and that the exporter's host can resolve the name.",
  },
  refused: {
    step: 'Connecting',
    advice: 'Check that the process runs, the port is right, and no firewall is in the way.',
  },
  tls: {
    step: 'The TLS handshake',
    advice:
      'Check http against https. For a private CA set `tls_config.ca_file`; for mutual TLS also `cert_file` and `key_file`.',
  },
  timeout: {
    step: 'Waiting for an answer',
    advice: 'Look for a frozen or overloaded process, long GC pauses, or a firewall that drops packets.',
  },
  auth: {
    step: 'Logging in',
    advice: "Check the source's `kerberos`, `hadoop_user`, `basic_auth` or `authorization` settings.",
  },
  not_flink: {
    step: 'Reading the answer',
    advice: 'Open the URL with curl. It has to be the REST API itself, not a login page or another service.',
  },
  server_error: {
    step: 'The request',
    advice: "Read the server's log, and that of any proxy in front of it.",
  },
  no_jobmanager: {
    step: 'Finding the JobManager',
    advice: "Read the last JobManager's log, and check that there is capacity to start a new one.",
  },
};

export function describeFault({ cause, message, url }: Fault): string {
  return sentence(`${STEPS[cause].step} failed${url ? ` at ${url}` : ''}: ${message}`);
}

export function adviceFor({ cause }: Fault): string {
  return STEPS[cause].advice;
}
