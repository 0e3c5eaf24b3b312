import type { Route } from '../../model/target.ts';
import type { Application } from './applications.ts';

export interface Reach {
  /** This is `auto`, `direct`, `proxy` or a URL template. */
  readonly reach: string;
  /** The configured ResourceManagers. */
  readonly urls: readonly string[];
  readonly activeUrl?: string;
  /** The standalone web proxy that `conf_dir` names. The ResourceManagers then have none. */
  readonly proxyUrl?: string;
}

/** The cookie confirms the warning page that a standalone proxy shows to all but the application's owner. */
export function proxyRoute(url: string, applicationId: string, trusted: boolean): Route {
  return { url, via: 'proxy', trusted, cookie: `checked_${applicationId}=true` };
}

export function routesTo(application: Application, options: Reach): Route[] {
  const { reach } = options;
  if (reach === 'auto') return [...directRoutes(application), ...proxyRoutes(application, options)];
  if (reach === 'direct') return directRoutes(application);
  if (reach === 'proxy') return proxyRoutes(application, options);
  return [proxyRoute(reach.replaceAll('{application_id}', application.id), application.id, true)];
}

/** Flink registers its REST port as its RPC port. The application chose this address, so it gets no credentials. */
function directRoutes({ amRPCAddress = '' }: Application): Route[] {
  const url = `http://${amRPCAddress}`;
  const usable = /^([\w.-]+|\[[\da-f:]+\]):[1-9]\d*$/i.test(amRPCAddress) && URL.canParse(url);
  return usable ? [{ url, via: 'direct', trusted: false }] : [];
}

/** A tracking URL names either a ResourceManager, perhaps the standby or by another name, or a standalone proxy. */
function proxyRoutes({ id, trackingUrl = '' }: Application, { urls, activeUrl, proxyUrl }: Reach): Route[] {
  if (proxyUrl) return [proxyRoute(`${proxyUrl}/proxy/${id}`, id, true)];
  const own = activeUrl === undefined ? [] : [proxyRoute(`${activeUrl}/proxy/${id}`, id, true)];
  const base = /^(https?:\/\/[^?#@\s]+)\/proxy\/application_\d+_\d+\/?$/.exec(trackingUrl)?.[1];
  if (base === undefined || urls.includes(base) || !URL.canParse(base)) return own;
  return [...own, proxyRoute(`${base}/proxy/${id}`, id, false)];
}
