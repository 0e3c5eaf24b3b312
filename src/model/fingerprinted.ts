/** A reply that is parsed only if it differs from the one before. */
export type Fingerprinted = 'unchanged' | { readonly fingerprint: number; readonly body: unknown };
