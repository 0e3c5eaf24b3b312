import type { Headers } from './exchange.ts';

interface Cookie {
  /** This is `name=value` exactly as it came, because Hadoop signs the value and needs its quotes back. */
  readonly pair: string;
  readonly path: string;
}

// YARN's proxy passes an application's cookies on, so what the jar holds has to stay below any server's header limit.
const MAX_COOKIES = 8;
const MAX_COOKIE_SIZE = 4096;

/** The session cookies of one origin. */
export class CookieJar {
  readonly #cookies = new Map<string, Cookie>();

  headerFor(path: string): string | undefined {
    const pairs = [...this.#cookies.values()].filter((cookie) => path.startsWith(cookie.path)).map(({ pair }) => pair);
    return pairs.length > 0 ? pairs.join('; ') : undefined;
  }

  /** Stores the cookies that a reply sets, and returns whether there were any. */
  take({ 'set-cookie': lines }: Headers): boolean {
    if (lines === undefined) return false;
    let granted = false;
    for (const line of [lines].flat()) {
      const [, pair = '', name = '', value = ''] = /^(([\w.-]+)=([ -:<-~]*))(?:;|$)/.exec(line) ?? [];
      // A route sends its own `checked_` cookie to pass the proxy's warning page, and this one would contradict it.
      if (name === '' || name.startsWith('checked_') || pair.length > MAX_COOKIE_SIZE) continue;
      const path = /;\s*path=(\/[^;\s]*)/i.exec(line)?.[1] ?? '/';
      const key = `${name} ${path}`;
      this.#cookies.delete(key);
      if (value === '' || value === '""' || /;\s*max-age=(0\b|-)/i.test(line)) continue;
      this.#cookies.set(key, { pair, path });
      granted = true;
    }
    for (const key of [...this.#cookies.keys()].slice(0, -MAX_COOKIES)) this.#cookies.delete(key);
    return granted;
  }

  forget(path: string): void {
    for (const [key, cookie] of this.#cookies) if (path.startsWith(cookie.path)) this.#cookies.delete(key);
  }
}
