/** Gives an object other values for some of its properties, until the result is called. */
export function cover(object: object, values: Readonly<Record<string, unknown>>): () => void {
  const covered = Object.entries(values).map(([name, value]) => {
    const was = Object.getOwnPropertyDescriptor(object, name);
    Object.defineProperty(object, name, { value, configurable: true, writable: true });
    return { name, was };
  });
  return () => {
    for (const { name, was } of covered.reverse()) {
      if (was) Object.defineProperty(object, name, was);
      else Reflect.deleteProperty(object, name);
    }
  };
}
