import type { HttpClient } from '../http/client.ts';
import type { Capacity, Listing, ListingRequest } from '../model/source.ts';
import type { SourceKind } from '../model/target.ts';
import type { Bytes, Clock } from '../model/units.ts';

/** Says where clusters are. Its calls reject with a `FaultError`, and never pass an error off as an empty list. */
export interface Source {
  readonly name: string;
  readonly kind: SourceKind;
  /** Also for the source's clusters. */
  readonly http: HttpClient;
  list(request: ListingRequest): Promise<Listing>;
  capacity?(): Promise<Capacity>;
}

export interface SourceContext {
  readonly http: HttpClient;
  readonly clock: Clock;
  readonly listingSize: Bytes;
  /** Rows of a listing that could not be read. */
  readonly onRejected: (rows: number) => void;
  /** A likely mistake in the config that shows only at run time. */
  readonly warn: (message: string) => void;
}
