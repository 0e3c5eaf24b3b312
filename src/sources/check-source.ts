import type { SourceConfig } from '../config/source-schemas.ts';
import type { Timing } from '../http/connections.ts';
import { implementationOf } from './kinds.ts';
import { sourceTransport } from './source-transport.ts';

/**
 * Throws a `UserError` if a file or package that the source's config names is unusable, and contacts nothing. Returns
 * a sentence that says where the source is, if that came from other files.
 */
export function checkSource(source: SourceConfig, timing: Timing): string | undefined {
  // The source itself is not created, because a pod's service account is missing when its config is checked elsewhere.
  void sourceTransport(source.name, source, timing).close();
  return implementationOf(source.kind).describeLocation?.(source);
}
