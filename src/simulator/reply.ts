import type { ServerResponse } from 'node:http';

export interface Answer {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body: string | Uint8Array;
}

/** `hang` never answers, and `reset` drops the connection. A function can write anything, such as a very slow body. */
export type Reply = Answer | 'hang' | 'reset' | ((response: ServerResponse) => void);

const JSON_HEADERS = { 'content-type': 'application/json; charset=UTF-8' };

export function jsonText(body: string, status = 200): Answer {
  return { status, headers: JSON_HEADERS, body };
}

export function json(body: unknown, status = 200): Answer {
  return jsonText(JSON.stringify(body), status);
}

export function html(text: string, status = 200, headers: Record<string, string> = {}): Answer {
  return {
    status,
    headers: { 'content-type': 'text/html; charset=utf-8', ...headers },
    body: `<!DOCTYPE html>\n<html><body>${text}</body></html>\n`,
  };
}

export function send(response: ServerResponse, reply: Reply): void {
  if (reply === 'hang') return;
  if (reply === 'reset') response.socket?.resetAndDestroy();
  else if (typeof reply === 'function') reply(response);
  else {
    response.writeHead(reply.status, { 'content-length': Buffer.byteLength(reply.body), ...reply.headers });
    response.end(reply.body);
  }
}
