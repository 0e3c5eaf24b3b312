/**
 * The same as `{ ...base, ...more }`, for code that runs at every poll. If a spread adds a key, Node 20 gives each result
 * a hidden class of its own, which makes every later reader of it slow. A spread that only replaces keys is fast.
 */
export function merged<Base extends object, const More extends object>(base: Base, more: More): Base & More {
  return Object.assign({}, base, more);
}
