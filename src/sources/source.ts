import type { HttpClient } from '../http/client.ts';
import type { Capacity, Listing, ListingRequest } from '../model/source.ts';
import type { SourceKind } from '../model/target.ts';
import type { Bytes, Clock } from '../model/units.ts';

/** A source finds clusters. Its calls reject with a `RequestError`, and never turn an error into an empty list. */
export interface Source {
  readonly name: string;
  readonly kind: SourceKind;
  /** Requests to the source's clusters use this client too. */
  readonly http: HttpClient;
  list(request: ListingRequest): Promise<Listing>;
  capacity?(): Promise<Capacity>;
}

export interface SourceContext {
  readonly http: HttpClient;
  readonly clock: Clock;
  readonly listingSize: Bytes;
  /** Counts the rows of a listing that could not be read. */
  readonly onRejected: (rows: number) => void;
  /** Reports a likely mistake in the config that shows only at run time. */
  readonly warn: (message: string) => void;
}
