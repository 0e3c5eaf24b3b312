import { html, type Reply } from '../reply.ts';
import { applicationState, type YarnScene } from './applications.ts';

export interface ProxyTarget {
  readonly id: string;
  /** Path and query as Flink gets them. */
  readonly target: string;
}

export function proxyTarget(url: string): ProxyTarget | undefined {
  const [, id, rest = ''] = /^\/proxy\/(\w+)\/?(.*)$/.exec(url) ?? [];
  // The proxy decodes a semicolon and does not encode it again, and Flink then takes it for the end of the value.
  return id === undefined ? undefined : { id, target: `/${rest.replace(/%3B[^&]*/gi, '')}` };
}

/** Builds the web proxy's reply. `forward` asks the JobManager. */
export function proxyReply(scene: YarnScene, id: string, cookie: string | undefined, forward: () => Reply): Reply {
  const spec = scene.deployments.get(id)?.spec;
  const state = spec && applicationState(spec, scene.now);
  if (!state) return html(`Application ${id} could not be found in RM or history server`, 404);
  if (state !== 'RUNNING') return html('Moved', 302, { location: `${scene.activeUrl}/cluster/app/${id}` });
  if (scene.yarn.warningPage && !cookie?.includes(`checked_${id}=true`)) {
    const setCookie = `checked_${id}=false; Path=/proxy/${id}`;
    return html('<h1>WARNING: The following page may not be safe!</h1>', 200, { 'set-cookie': setCookie });
  }
  const reply = forward();
  if (reply !== 'reset') return reply;
  return html('<h2>HTTP ERROR 500</h2><pre>java.net.ConnectException: Connection refused</pre>', 500);
}
