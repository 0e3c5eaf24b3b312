import type { OnRefused } from '../files/rotating.ts';
import type { Transport } from '../http/client.ts';
import type { ClientConfig } from '../http/client-config.ts';
import type { Pace } from '../http/connections.ts';
import { createTransport } from '../http/transport.ts';
import { UserError } from '../model/user-error.ts';

/** Calls `createTransport`, and names the source in any `UserError`. */
export function sourceTransport(name: string, client: ClientConfig, pace: Pace, onRefused?: OnRefused): Transport {
  try {
    return createTransport(client, pace, onRefused);
  } catch (error) {
    throw error instanceof UserError ? new UserError(`Source "${name}": ${error.message}`) : error;
  }
}
