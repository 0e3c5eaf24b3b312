const MAX_SHARED = 2000;

/**
 * Makes a cache that shares one value for each key. Most JVMs of a fleet have the same metric ids, and so do most
 * vertices. A copy for each would take a sixth of the heap. Forgetting a key costs only a second copy.
 */
export function sharedValues<Value>(): (key: string, make: () => Value) => Value {
  const values = new Map<string, Value>();
  return (key, make) => {
    if (values.size >= MAX_SHARED) values.clear();
    const value = values.get(key) ?? make();
    values.set(key, value);
    return value;
  };
}
