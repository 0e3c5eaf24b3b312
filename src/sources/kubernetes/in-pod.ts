import { existsSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { join } from 'node:path';
import type { KubernetesSourceConfig } from '../../config/source-schemas.ts';
import { UserError } from '../../model/user-error.ts';

const SERVICE_ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';

export type Access = KubernetesSourceConfig & { readonly api_server: string };

/** Without `api_server`, fills in what Kubernetes gives every pod. A configured server never gets the pod's token. */
export function withPodDefaults(
  config: KubernetesSourceConfig,
  env: NodeJS.ProcessEnv = process.env,
  serviceAccount: string = SERVICE_ACCOUNT,
): Access {
  if (config.api_server) return { ...config, api_server: config.api_server };
  const host = env.KUBERNETES_SERVICE_HOST;
  if (!host) {
    throw new UserError(
      `Source "${config.name}": this is not a Kubernetes pod (KUBERNETES_SERVICE_HOST is not set). Outside one, give the source api_server and authorization in a config file.`,
    );
  }
  const mounted = (name: string): string => {
    const file = join(serviceAccount, name);
    if (existsSync(file)) return file;
    throw new UserError(
      `Source "${config.name}": ${file} is missing. Set automountServiceAccountToken: true on the pod.`,
    );
  };
  const { authorization, basic_auth, tls_config: tls = { insecure_skip_verify: false } } = config;
  const hasLogin = authorization ?? basic_auth ?? tls.cert ?? tls.cert_file;
  const hasTrust = tls.ca ?? tls.ca_file ?? tls.insecure_skip_verify;
  return {
    ...config,
    api_server: `https://${isIPv6(host) ? `[${host}]` : host}:${env.KUBERNETES_SERVICE_PORT || 443}`,
    // The token is read from its file, because the kubelet replaces it before it expires.
    authorization: hasLogin ? authorization : { type: 'Bearer', credentials_file: mounted('token') },
    tls_config: hasTrust ? tls : { ...tls, ca_file: mounted('ca.crt') },
  };
}
