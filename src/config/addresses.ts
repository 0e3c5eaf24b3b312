import { UserError } from '../model/user-error.ts';
import { redactUrl } from '../text/redact.ts';

const FLINK_PAGE = /(\/v1)?(\/(index\.html|overview|config|taskmanagers|jobs(\/overview|\/[0-9a-f]{32}.*)?))?$/;
const YARN_PAGE =
  /\/(ws(\/v1(\/.*)?)?|proxy\/(redirect\/)?application_.*|ui2(\/.*)?|cluster(\/(apps?|appattempt|nodes|nodelabels|scheduler|cluster)(\/.*)?)?)$/;

/** Extracts a JobManager's address from whatever was typed or pasted from the browser. */
export function flinkAddress(text: string): string {
  return address(text, 8081).replace(FLINK_PAGE, '');
}

export function yarnAddress(text: string): string {
  const { origin, pathname } = new URL(address(text, 8088));
  return `${origin}${pathname.replace(YARN_PAGE, '').replace(/\/$/, '')}`;
}

/** Returns an http or https URL without query, fragment or trailing slash. A bare host gets `defaultPort`. */
export function address(text: string, defaultPort?: number): string {
  const written = text.trim();
  const hasScheme = /^[a-z][\w+.-]*:\/\//i.test(written);
  const complete = hasScheme ? written : `http://${written}`;
  const url = URL.canParse(complete) && !/^https?:?\/(?!\/)|^https?\/\//i.test(written) ? new URL(complete) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new UserError(
      `"${redactUrl(complete)}" is not an http or https address; write it like http://host:${defaultPort ?? 8080}`,
    );
  }
  if (url.username || url.password) {
    throw new UserError(`the address of ${url.host} holds a login; give it as basic_auth in the config file instead`);
  }
  if (!hasScheme && defaultPort && !/^[^/]*:\d+/.test(written.replace(/^\[.*\]/, ''))) url.port = String(defaultPort);
  return `${url.origin}${url.pathname.replace(/\/+$/, '')}`;
}

/** Returns `host:port`, the default name of a source. */
export function hostAndPort(url: string): string {
  const { hostname, port, protocol } = new URL(url);
  return `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
}

/** Returns the application id if this is a tracking URL of YARN's web proxy. */
export function applicationIdInProxyUrl(url: string): string | undefined {
  return /\/proxy\/(application_\d+_\d+)$/.exec(url)?.[1];
}
