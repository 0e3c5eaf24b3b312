const OPENING = '{"apps":{"app":[';
const CLOSING = /^\]\}\}\s*$/;
/** A quote inside a JSON string is escaped, so this text never occurs inside a string. */
const BOUNDARY = '},{"id":"application_';
const SLICE_BYTES = 128 * 1024;

/**
 * Cuts a long list of applications into short ones, each a JSON text of the same form. Parsing ten thousand at once
 * would stall every poll for a fifth of a second, and fill the heap's old generation. A body of another form yields
 * nothing.
 */
export function* slicesOf(body: Buffer): Generator<string> {
  const end = body.lastIndexOf(']');
  if (body.toString('utf8', 0, OPENING.length) !== OPENING || !CLOSING.test(body.toString('utf8', end))) return;
  for (let start = OPENING.length; start < end; ) {
    const boundary = body.indexOf(BOUNDARY, start + SLICE_BYTES);
    const stop = boundary < 0 ? end : boundary + 1;
    yield `${OPENING}${body.toString('utf8', start, stop)}]}}`;
    start = stop + 1;
  }
}
