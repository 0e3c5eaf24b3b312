import { applicationIdInProxyUrl } from '../config/addresses.ts';
import type { FlinkSourceConfig } from '../config/source-schemas.ts';
import type { Route, Target } from '../model/target.ts';
import type { Source, SourceContext } from './source.ts';
import { proxyRoute } from './yarn/routes.ts';

/**
 * Lists one cluster at configured addresses. Every JobManager of an HA pair answers for the leader, so any one address
 * is enough.
 */
export function staticSource({ name, urls }: FlinkSourceConfig, { http }: SourceContext): Source {
  const routes = urls.map((url): Route => {
    const application = applicationIdInProxyUrl(url);
    return application ? proxyRoute(url, application, true) : { url, via: 'direct', trusted: true };
  });
  const target: Target = { id: name, source: name, kind: 'flink', name, tags: [], phase: 'running', routes };
  return { name, kind: 'flink', http, list: async () => ({ targets: [target] }) };
}
