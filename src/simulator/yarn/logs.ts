import { containerId, DOMAIN } from '../flink/taskmanagers.ts';
import { type Answer, html } from '../reply.ts';
import type { ClusterSpec } from '../specs.ts';
import { SECOND } from '../time.ts';
import { endOf, type YarnScene } from './applications.ts';
import { jobManagerLog } from './jobmanager-log.ts';

// The ResourceManager's port also plays the NodeManager and the log server, so that every address is on loopback.

export const NODE_ID = `worker-0.${DOMAIN}:8041`;
export const LOG_SERVER_PATH = '/jobhistory/logs';
/** The NodeManager has an application's logs until this long after its end, and the log server from then on. */
const AGGREGATION_TIME = 10 * SECOND;

const AT_NODE_MANAGER = /^\/node\/containerlogs\/(\w+)\/[^/]+\/([^/]+)$/;
const AT_LOG_SERVER = /^\/jobhistory\/logs\/[^/]+\/(\w+)\/\w+\/[^/]+\/([^/]+)$/;

const escaped = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;');

/** Hadoop answers 200 even if it has no log to show. */
export function logPage(container: string, content: { text: string } | { problem: string }): Answer {
  const shown =
    'text' in content ? `<pre>${escaped(content.text)}</pre>` : `<h1>\n  ${escaped(content.problem)}\n</h1>`;
  return html(`<h1>\n  Logs for ${container}\n</h1>\n${shown}`);
}

/** A negative `start` counts from the end. */
function filePage(spec: ClusterSpec, file: string, query: URLSearchParams, now: number, missing: string): Answer {
  const container = containerId(spec, 1);
  if (!/^jobmanager\.(log|out|err)$/.test(file)) return logPage(container, { problem: missing });
  const content = Buffer.from(file === 'jobmanager.log' ? jobManagerLog(spec, now) : '');
  return logPage(container, { text: content.subarray(Number(query.get('start') ?? -4096)).toString() });
}

/** Returns `undefined` for a path that is no log's. */
export function logReply(scene: YarnScene, path: string, query: URLSearchParams): Answer | undefined {
  const { deployments, yarn, activeUrl, now } = scene;
  const local = AT_NODE_MANAGER.exec(path);
  const [, container, file = ''] = local ?? AT_LOG_SERVER.exec(path) ?? [];
  if (container === undefined) return undefined;
  const spec = deployments.get(`application_${container.split('_').slice(2, 4).join('_')}`)?.spec;
  if (!spec || containerId(spec, 1) !== container)
    return logPage(container, { problem: `No logs available for container ${container}` });
  const aggregated = now >= (endOf(spec, now)?.at ?? Infinity) + AGGREGATION_TIME;

  if (!local) {
    if (aggregated)
      return filePage(spec, file, query, now, `Unable to locate '${file}' log for container ${container}`);
    return logPage(container, { problem: `Logs not available for ${container}. Aggregation may not be complete` });
  }
  if (!aggregated)
    return filePage(spec, file, query, now, 'java.lang.Exception: Cannot find this log on the local disk.');
  const pages = `${activeUrl}${LOG_SERVER_PATH}/${NODE_ID}/${container}/${container}/${spec.user}`;
  if (yarn.version === '2.7.3') return html(`<meta http-equiv="refresh" content="1; url=${pages}">`);
  return { status: 307, headers: { location: `${pages}/${file}?${query}` }, body: 'Redirecting to log server\n' };
}
