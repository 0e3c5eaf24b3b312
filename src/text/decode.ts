/** Decodes a file as an editor may have saved it: UTF-8 with or without a byte-order mark, or UTF-16 with one. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  // Guessing at a legacy code page would silently change the names that patterns must match.
  return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
}
