import { createHmac, randomBytes } from 'node:crypto';
import { compare } from 'bcryptjs';

export type Admission = 'admitted' | 'refused' | 'busy';

const MAX_WAITING = 16;
const MAX_REMEMBERED = 1000;

/** Checks an Authorization header. A bcrypt check takes a tenth of a second, so they take turns and are remembered. */
export function passwordChecker(users: Readonly<Record<string, string>>): (header?: string) => Promise<Admission> {
  const hashes = new Map(Object.entries(users));
  // An unknown user costs as much as a known one, so the time taken does not say who exists.
  const [decoy] = hashes.values();
  const salt = randomBytes(32);
  // Kept apart, so that wrong guesses never push out Prometheus's login.
  const remembered = { admitted: new Set<string>(), refused: new Set<string>() };
  const waiting = new Map<string, Promise<Admission>>();
  let lastCheck: Promise<unknown> = Promise.resolve();

  async function check(user: string, password: string, key: string): Promise<Admission> {
    const matches = await compare(password, hashes.get(user) ?? decoy ?? '');
    const admission = matches && hashes.has(user) ? 'admitted' : 'refused';
    if (remembered[admission].size >= MAX_REMEMBERED) remembered[admission].clear();
    remembered[admission].add(key);
    return admission;
  }

  return async (header = '') => {
    if (hashes.size === 0) return 'admitted';
    const login = Buffer.from(/^Basic +(\S+)$/i.exec(header)?.[1] ?? '', 'base64').toString();
    const [, user, password = ''] = /^([^:]*):(.*)$/s.exec(login) ?? [];
    if (user === undefined) return 'refused';
    const key = createHmac('sha256', salt).update(login).digest('base64');
    if (remembered.admitted.has(key)) return 'admitted';
    if (remembered.refused.has(key)) return 'refused';
    const underWay = waiting.get(key);
    if (underWay) return underWay;
    if (waiting.size >= MAX_WAITING) return 'busy';
    const admission = lastCheck.then(() => check(user, password, key)).finally(() => waiting.delete(key));
    waiting.set(key, admission);
    lastCheck = admission.catch(() => {});
    return admission;
  };
}
