import { crc32 } from 'node:zlib';
import type { Fingerprinted } from '../model/fingerprinted.ts';
import { RequestError, type RequestErrorCause } from '../model/request-error.ts';
import { oneLine, shorten } from '../text/format.ts';
import { redact } from '../text/redact.ts';
import { type Exchange, type Reply, urlOf } from './exchange.ts';

export type Reader<T> = (reply: Reply, request: Exchange) => T | Promise<T>;

/** Parses the body of a 200 reply as JSON. Any other reply throws a `RequestError` that says what came instead. */
export function jsonOf(reply: Reply, request: Exchange): unknown {
  if (reply.status === 200) {
    try {
      return JSON.parse(reply.body.toString());
    } catch {
      // The error below describes the body.
    }
  }
  const [cause, message] = describeReply(reply);
  throw new RequestError({ cause, message, url: urlOf(request) }, reply.status);
}

/** Works like `jsonOf`, but returns `undefined` for a 404. */
export function jsonIfFound(reply: Reply, request: Exchange): unknown {
  return reply.status === 404 ? undefined : jsonOf(reply, request);
}

/** Works like `jsonIfFound`, but does not parse a body that has the `known` fingerprint. */
export function jsonUnless(known: number | undefined): Reader<Fingerprinted | undefined> {
  return (reply, request) => {
    if (reply.status === 404) return undefined;
    const fingerprint = crc32(reply.body);
    return reply.status === 200 && fingerprint === known ? 'unchanged' : { fingerprint, body: jsonOf(reply, request) };
  };
}

export function describeReply({ status, headers, body }: Reply): [RequestErrorCause, string] {
  const text = body.toString('utf8', 0, 4096);
  if (status === 401 || status === 403) {
    const scheme = /^\w+/.exec(String(headers['www-authenticate'] ?? ''))?.[0];
    return ['auth', `HTTP ${status}${scheme ? `, the server asks for ${scheme} authentication` : excerptOf(text)}`];
  }
  if (status === 407) return ['auth', 'HTTP 407, the proxy of proxy_url asks for a login'];
  if (status >= 300 && status < 400) return describeRedirect(status, String(headers.location ?? ''));
  if (status === 503 && text.includes('leader election')) return ['no_jobmanager', 'a leader election is under way'];
  if (status === 404 && text.includes('could not be found in RM')) return ['no_jobmanager', 'YARN does not know it'];
  if (status >= 500 || status === 429) return ['server_error', `HTTP ${status}${excerptOf(text)}`];
  if (status !== 200) return ['not_flink', `HTTP ${status}${excerptOf(text)}`];
  if (headers['content-encoding']) return ['not_flink', 'the answer is compressed, which was not asked for'];
  if (/^\s*[[{]/.test(text)) return ['not_flink', 'the answer is broken JSON'];
  return ['not_flink', `the answer is ${/^\s*</.test(text) ? 'HTML' : 'text'}, not JSON${excerptOf(text)}`];
}

function describeRedirect(status: number, location: string): [RequestErrorCause, string] {
  if (/\/cluster\/(app|failure)\/application_/.test(location)) return ['no_jobmanager', 'YARN has none running for it'];
  const target = shorten(oneLine(redact(location.split('?', 1)[0] ?? '')), 120);
  if (status === 301 && location.startsWith('https:')) return ['tls', `the server wants https, at ${target}`];
  return ['not_flink', `HTTP ${status}${target && ` to ${target}`}; redirects are not followed`];
}

/** Extracts an error page's title or an API's message, without the stack trace. */
function excerptOf(text: string): string {
  const stated = /<title>([^<]+)|"(?:errors|message)":\s*\[?"((?:[^"\\]|\\")+)/i.exec(text);
  const excerpt = oneLine(stated?.[1] ?? stated?.[2] ?? (/^\s*[<[{]/.test(text) ? '' : (text.split('\n', 1)[0] ?? '')));
  return excerpt && `: ${shorten(redact(excerpt), 160)}`;
}
