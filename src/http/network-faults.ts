import type { Fault } from '../model/fault.ts';
import { oneLine, shorten } from '../text/format.ts';
import { redact } from '../text/redact.ts';

/** Names what went wrong below HTTP. */
export function networkFault(error: Error, url: string): Fault {
  const inner = error instanceof AggregateError && error.errors[0] instanceof Error ? error.errors[0] : error;
  const { code = '', reason } = inner as NodeJS.ErrnoException & { reason?: string };
  const message = shorten(oneLine(redact(reason ?? inner.message)), 200);
  if (/^(ENOTFOUND|EAI_)/.test(code)) return { cause: 'dns', url, message: `the host name is unknown (${code})` };
  if (code === 'ECONNREFUSED') return { cause: 'refused', url, message: 'connection refused' };
  if (/TIMEOUT|TIMEDOUT/.test(code)) return { cause: 'timeout', url, message: 'no connection was made in time' };
  if (/SSL|TLS|CERT|SIGNATURE|EPROTO/.test(code) || /TLS/.test(message)) return { cause: 'tls', url, message };
  if (inner.name === 'HTTPParserError') return { cause: 'not_flink', url, message: 'the answer is not HTTP' };
  if (code === 'UND_ERR_HEADERS_OVERFLOW') return { cause: 'not_flink', url, message: 'the headers are too long' };
  if (wasHungUpOn(inner)) return { cause: 'refused', url, message: 'the server closed the connection' };
  return { cause: 'refused', url, message };
}

export function wasHungUpOn(error: Error): boolean {
  return /^(UND_ERR_SOCKET|ECONNRESET|EPIPE)$/.test((error as NodeJS.ErrnoException).code ?? '');
}
