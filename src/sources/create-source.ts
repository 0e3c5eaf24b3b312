import type { Config } from '../config/schema.ts';
import type { SourceConfig } from '../config/source-schemas.ts';
import { HttpClient } from '../http/client.ts';
import { createTransport } from '../http/transport.ts';
import type { Telemetry } from '../model/telemetry.ts';
import type { Clock } from '../model/units.ts';
import { withPodDefaults } from './kubernetes/in-pod.ts';
import { kubernetesSource } from './kubernetes/kubernetes-source.ts';
import type { Source, SourceContext } from './source.ts';
import { staticSource } from './static.ts';
import { yarnSource } from './yarn/yarn-source.ts';

interface Surroundings {
  readonly config: Config;
  readonly clock: Clock;
  readonly telemetry: Telemetry;
  readonly onWarning: (source: string, message: string) => void;
}

/** Contacts nothing yet. Throws a `UserError` if a file or package that the source needs is unusable. */
export function createSource(source: SourceConfig, { config, clock, telemetry, onWarning }: Surroundings): Source {
  const warn = (message: string): void => onWarning(source.name, message);
  const contextFor = (client: SourceConfig): SourceContext => ({
    http: new HttpClient({
      transport: createTransport(client, config.poll, ({ message }) =>
        warn(`${message}. Its last good content stays in use.`),
      ),
      timeout: config.poll.timeout,
      observe: (duration, error) => telemetry.request(source.name, duration, error),
    }),
    clock,
    listingSize: config.limits.listing_size,
    onRejected: (rows) => telemetry.rejected(source.name, rows),
    warn,
  });
  if (source.kind === 'flink') return staticSource(source, contextFor(source));
  if (source.kind === 'yarn') return yarnSource(source, contextFor(source));
  const access = withPodDefaults(source);
  return kubernetesSource(source, access.api_server, contextFor(access));
}
