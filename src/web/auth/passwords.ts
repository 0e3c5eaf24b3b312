import { createHmac, randomBytes } from 'node:crypto';
import { compare } from 'bcryptjs';

export type LoginResult = 'admitted' | 'refused' | 'busy';

const MAX_WAITING = 16;
const MAX_CACHED = 1000;

/** Checks an Authorization header. A bcrypt check takes 0.1 seconds, so checks run one at a time and are cached. */
export function passwordChecker(users: Readonly<Record<string, string>>): (header?: string) => Promise<LoginResult> {
  const hashes = new Map(Object.entries(users));
  // An unknown user is checked against another user's hash, so that timing does not reveal who exists.
  const [dummyHash] = hashes.values();
  const salt = randomBytes(32);
  // The two caches are separate, so that wrong guesses never evict Prometheus's login.
  const cache = { admitted: new Set<string>(), refused: new Set<string>() };
  const waiting = new Map<string, Promise<LoginResult>>();
  let lastCheck: Promise<unknown> = Promise.resolve();

  async function check(user: string, password: string, key: string): Promise<LoginResult> {
    const matches = await compare(password, hashes.get(user) ?? dummyHash ?? '');
    const result = matches && hashes.has(user) ? 'admitted' : 'refused';
    if (cache[result].size >= MAX_CACHED) cache[result].clear();
    cache[result].add(key);
    return result;
  }

  return async (header = '') => {
    if (hashes.size === 0) return 'admitted';
    const login = Buffer.from(/^Basic +(\S+)$/i.exec(header)?.[1] ?? '', 'base64').toString();
    const [, user, password = ''] = /^([^:]*):(.*)$/s.exec(login) ?? [];
    if (user === undefined) return 'refused';
    const key = createHmac('sha256', salt).update(login).digest('base64');
    if (cache.admitted.has(key)) return 'admitted';
    if (cache.refused.has(key)) return 'refused';
    const pending = waiting.get(key);
    if (pending) return pending;
    if (waiting.size >= MAX_WAITING) return 'busy';
    const result = lastCheck.then(() => check(user, password, key)).finally(() => waiting.delete(key));
    waiting.set(key, result);
    lastCheck = result.catch(() => {});
    return result;
  };
}
