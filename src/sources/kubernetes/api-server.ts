import { z } from 'zod';
import { type Endpoint, endpointOf, type HttpClient } from '../../http/client.ts';
import { jsonIfFound, jsonOf } from '../../http/json-reply.ts';
import { RequestError } from '../../model/request-error.ts';
import type { Bytes } from '../../model/units.ts';
import { maybe, parseReply, type Rows, rowsOf, text } from '../../parsing/tolerant.ts';

export interface Resource<T> {
  /** The path of its API group and version. */
  readonly group: string;
  readonly plural: string;
  readonly labelSelector?: string;
  /** Its definition may not be installed. */
  readonly custom?: boolean;
  readonly row: z.ZodType<T>;
}

const PAGE_SIZE = 250;
const MAX_PAGES = 1000;
const MAX_ROWS = 200_000;
const MAX_ATTEMPTS = 3;

const pageOf = <T>(row: z.ZodType<T>) =>
  z.object({
    kind: z.string().endsWith('List'),
    metadata: maybe(z.object({ continue: text })),
    items: z.preprocess((items) => (items === null ? [] : items), rowsOf(row, MAX_ROWS)),
  });

/** Lists resources whole or not at all, since what a list lacks is taken to be gone. */
export class ApiServer {
  readonly #endpoint: Endpoint;
  readonly #http: HttpClient;
  readonly #maxBytes: Bytes;

  constructor(url: string, http: HttpClient, maxBytes: Bytes) {
    this.#endpoint = endpointOf(url, { trusted: true });
    this.#http = http;
    this.#maxBytes = maxBytes;
  }

  /** No namespaces means all. Resolves to `undefined` if the resource is custom and not installed. */
  async list<T>(resource: Resource<T>, namespaces: readonly string[]): Promise<Rows<T> | undefined> {
    const scopes = namespaces.length > 0 ? namespaces.map((namespace) => `/namespaces/${namespace}`) : [''];
    const lists: Rows<T>[] = [];
    for (const scope of scopes) {
      const list = await this.#listAt(`${resource.group}${scope}/${resource.plural}`, resource);
      if (!list) return undefined;
      lists.push(list);
    }
    return joined(lists);
  }

  async #listAt<T>(path: string, resource: Resource<T>, attempt = 1): Promise<Rows<T> | undefined> {
    try {
      return await this.#pages(path, resource);
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      const url = `${this.#endpoint.origin}${this.#endpoint.prefix}${path}`;
      // The snapshot behind a continue token has expired. Going on from a newer one could miss an object.
      if (error.status === 410) {
        if (attempt < MAX_ATTEMPTS) return this.#listAt(path, resource, attempt + 1);
        throw new RequestError({ cause: 'server_error', message: 'the list kept expiring between its pages', url });
      }
      // Permissions are checked first, also for a resource that does not exist.
      if (error.status === 403 && resource.custom && (await this.#lacks(resource.group))) return undefined;
      throw new RequestError({ url, ...error.info }, error.status);
    }
  }

  async #pages<T>(path: string, { row, plural, labelSelector, custom }: Resource<T>): Promise<Rows<T> | undefined> {
    const schema = pageOf(row);
    const query = new URLSearchParams({ limit: String(PAGE_SIZE), ...(labelSelector && { labelSelector }) });
    const pages: Rows<T>[] = [];
    while (pages.length < MAX_PAGES) {
      const body = await this.#get(`${path}?${query}`, custom && pages.length === 0);
      if (body === undefined) return undefined;
      const { items, metadata } = parseReply(schema, body, `Kubernetes' list of ${plural}`);
      pages.push(items);
      if (!metadata?.continue) return joined(pages);
      if (metadata.continue === query.get('continue')) break;
      query.set('continue', metadata.continue);
    }
    throw new RequestError({ cause: 'server_error', message: `the list of ${plural} does not end` });
  }

  #lacks(group: string): Promise<boolean> {
    return this.#get(group, true).then(
      (body) => body === undefined,
      () => false,
    );
  }

  #get(path: string, optional?: boolean): Promise<unknown> {
    return this.#http.get(this.#endpoint, path, { maxBytes: this.#maxBytes }, optional ? jsonIfFound : jsonOf);
  }
}

function joined<T>(lists: readonly Rows<T>[]): Rows<T> {
  return { rows: lists.flatMap(({ rows }) => rows), rejected: lists.reduce((sum, { rejected }) => sum + rejected, 0) };
}
