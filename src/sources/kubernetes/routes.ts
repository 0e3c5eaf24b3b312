import { isIP, isIPv6 } from 'node:net';
import type { Route } from '../../model/target.ts';
import type { Service } from './services.ts';

/** Where the exporter runs decides which of a Service's addresses it can reach. */
export interface NetworkPosition {
  readonly inPod: boolean;
  /** Node ports are tried on this host, as Flink's own client does. */
  readonly apiServerHost: string;
  /** The source has TLS settings, so https is worth a try where nothing announces it. */
  readonly triesTls: boolean;
}

type Port = Service['spec']['ports'][number];
type Address = readonly [host: string | undefined, port: number | undefined];

const MAX_ADDRESSES = 4;

/** Whoever may write a Service chooses these addresses, so none of them gets credentials. */
export function routesTo(service: Service, position: NetworkPosition, declaresTls = false): Route[] {
  const { ports } = service.spec;
  const port = ports.find(({ name }) => name === 'rest') ?? ports[0];
  if (!port) return [];
  const tls = declaresTls || port.appProtocol === 'https';
  const schemes = tls ? ['https'] : position.triesTls ? ['http', 'https'] : ['http'];
  return schemes.flatMap((scheme) => {
    const addresses = position.inPod
      ? fromInside(service, port, scheme === 'https')
      : [...fromOutside(service, port, position), ...fromInside(service, port, false)];
    const urls = new Set(addresses.flatMap((address) => toUrl(scheme, address) ?? []));
    return [...urls].slice(0, MAX_ADDRESSES).map((url): Route => ({ url, via: 'direct', trusted: false }));
  });
}

/** Cluster IPs save DNS lookups, but TLS needs the name that the certificate was issued for. */
function fromInside({ metadata, spec }: Service, { port, targetPort }: Port, byName: boolean): Address[] {
  if (spec.externalName) return [[spec.externalName, port]];
  const name = `${metadata.name}.${metadata.namespace}.svc`;
  const ips = [spec.clusterIP, ...spec.clusterIPs].filter((ip) => ip !== undefined && isIP(ip) !== 0);
  // A headless Service's name leads straight to the pods, and nothing translates its port.
  if (ips.length === 0) return [[name, targetPort ?? port]];
  return byName ? [[name, port]] : ips.map((ip) => [ip, port]);
}

function fromOutside(
  { spec, status }: Service,
  { port, nodePort }: Port,
  { apiServerHost }: NetworkPosition,
): Address[] {
  const balancers = (status?.loadBalancer.ingress ?? []).map(({ hostname, ip }) => hostname || ip);
  const published = [...balancers, ...spec.externalIPs].map((host): Address => [host, port]);
  return published.length > 0 ? published : [[apiServerHost, nodePort]];
}

function toUrl(scheme: string, [host, port]: Address): string | undefined {
  if (host === undefined || port === undefined || !(isIPv6(host) || /^[\w.-]+$/.test(host))) return undefined;
  const url = `${scheme}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return URL.canParse(url) ? url : undefined;
}
