import type { OnReloadError } from '../files/rotating.ts';
import type { Transport } from '../http/client.ts';
import type { ClientConfig } from '../http/client-config.ts';
import type { Timing } from '../http/connections.ts';
import { createTransport } from '../http/transport.ts';
import { UserError } from '../model/user-error.ts';

/** Calls `createTransport`, and names the source in any `UserError`. */
export function sourceTransport(
  name: string,
  client: ClientConfig,
  timing: Timing,
  onReloadError?: OnReloadError,
): Transport {
  try {
    return createTransport(client, timing, onReloadError);
  } catch (error) {
    throw error instanceof UserError ? new UserError(`Source "${name}": ${error.message}`) : error;
  }
}
