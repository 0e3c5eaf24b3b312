import { createHash } from 'node:crypto';
import { json, type Reply } from '../../src/simulator/reply.ts';
import type { Override, SimulatedRequest } from '../../src/simulator/simulator.ts';

export const SERVER_ERROR: Reply = json({ errors: ['Internal server error.'] }, 500);
export const NO_METRICS: Reply = json([]);

/** Answers the requests to JobManagers whose path matches with `reply`. */
export function failing(pattern: RegExp, reply: Reply = SERVER_ERROR): Override {
  return ({ via, path }) => (via !== 'yarn' && pattern.test(path.split('?')[0] ?? '') ? reply : undefined);
}

/** Fails a share of the requests. Which ones depends on the seed and the request, and not on the order of arrival. */
export function losing(
  share: number,
  seed: number,
  among: (request: SimulatedRequest) => boolean = () => true,
): Override {
  const repeats = new Map<string, number>();
  return (request) => {
    const key = `${seed} ${request.at} ${request.cluster?.id} ${request.path}`;
    repeats.set(key, (repeats.get(key) ?? 0) + 1);
    const draw =
      createHash('sha256')
        .update(`${key} ${repeats.get(key)}`)
        .digest()
        .readUInt32LE() /
      2 ** 32;
    return among(request) && draw < share ? SERVER_ERROR : undefined;
  };
}
