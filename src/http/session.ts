import type { Exchange, Reply } from './exchange.ts';

export interface Credentials {
  readonly authorization?: string;
  readonly cookie?: string;
}

/** One request that may take several exchanges, all within its one deadline. */
export interface Attempt extends Pick<Exchange, 'origin' | 'path'> {
  msLeft(): number;
  send(credentials: Credentials): Promise<Reply>;
}

/** A session sends requests to one trusted origin, and logs in when that is needed. */
export type Session = (attempt: Attempt) => Promise<Reply>;

export const isRefusal = ({ status }: Reply): boolean => status === 401 || status === 403;
