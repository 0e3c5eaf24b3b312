import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sourceSchemas } from '../../../src/config/source-schemas.ts';
import { withPodDefaults } from '../../../src/sources/kubernetes/in-pod.ts';
import { scratchDirectory } from '../../support/exporter.ts';

const mounted = scratchDirectory();
for (const name of ['token', 'ca.crt']) writeFileSync(join(mounted, name), name);
const POD = { KUBERNETES_SERVICE_HOST: '::1', KUBERNETES_SERVICE_PORT: '6443' };
const source = (keys: object) => sourceSchemas('/').kubernetes.parse(keys);

describe("a pod's defaults", () => {
  it('are its API server, token and CA', () => {
    expect(withPodDefaults(source({}), POD, mounted)).toMatchObject({
      api_server: 'https://[::1]:6443',
      authorization: { type: 'Bearer', credentials_file: join(mounted, 'token') },
      tls_config: { ca_file: join(mounted, 'ca.crt'), insecure_skip_verify: false },
    });
  });

  it('give way to what is configured', () => {
    const own = source({ authorization: { credentials_file: 'own' }, tls_config: { ca_file: 'bundle' } });
    expect(withPodDefaults(own, POD, scratchDirectory())).toEqual({ ...own, api_server: 'https://[::1]:6443' });
  });

  it('are not used for a configured API server', () => {
    const other = source({ api_server: 'https://other.example' });
    expect(withPodDefaults(other, POD, mounted)).toEqual(other);
  });

  it('say what to do where they are missing', () => {
    expect(() => withPodDefaults(source({}), {}, mounted)).toThrow(/not a Kubernetes pod.*api_server/);
    expect(() => withPodDefaults(source({}), POD, scratchDirectory())).toThrow(/token is missing.*automount/);
  });
});
