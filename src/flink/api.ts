import type { Fingerprinted } from '../model/fingerprinted.ts';

/** Sends requests to one JobManager. The calls reject with a `RequestError` or a `ThrottledError`. */
export interface FlinkApi {
  get(path: string): Promise<unknown>;
  /** Gives `undefined` for a 404. */
  find(path: string): Promise<unknown>;
  /** Works like `find`, but does not parse a reply that is the same as the last one. It is meant for large replies. */
  findIfChanged(path: string, knownFingerprint: number | undefined): Promise<Fingerprinted | undefined>;
  /** YARN's proxy decodes a query once more than Flink does. */
  readonly viaProxy: boolean;
}

/** Ids come from upstream, and must not be able to name another route. */
export function segment(id: string): string {
  return /^[\w:-]+$/.test(id) ? id : encodeURIComponent(id.toWellFormed()).replaceAll('%3A', ':');
}

export function jobPath(jobId: string): string {
  return `/jobs/${segment(jobId)}`;
}

export function vertexPath(jobId: string, vertexId: string): string {
  return `${jobPath(jobId)}/vertices/${segment(vertexId)}`;
}
