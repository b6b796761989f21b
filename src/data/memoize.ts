/** A function that works out its answer once for each argument. It keeps every answer for as long as it is kept. */
export function memoize<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const known = new Map<Key, Result>();
  return (key) => {
    const earlier = known.get(key);
    if (earlier !== undefined || known.has(key)) return earlier as Result;
    const result = compute(key);
    known.set(key, result);
    return result;
  };
}
