/**
 * Gives a function that throws unless an instance is wired as the graph says: the right class all the way down,
 * a singleton the same every time, a transient never seen before, and a request service new in each call.
 */
export function checkerFor(graph) {
  const services = new Map(graph.map((service) => [service.id, service]));
  const singletons = new Map();
  const seen = new WeakSet();
  return function checkRoot(rootId, root, values = {}) {
    const scoped = new Map(Object.entries(values));
    const check = (id, instance) => {
      const { scope, needs } = services.get(id);
      const shared = scope === 'singleton' ? singletons : scope === 'request' ? scoped : undefined;
      if (shared?.has(id)) {
        if (shared.get(id) !== instance) throw new Error(`"${id}" is not the instance that it should share`);
        return;
      }
      if (instance?.constructor.id !== id) throw new Error(`"${id}" is not an instance of its class`);
      if (seen.has(instance)) throw new Error(`"${id}" should have been built anew`);
      seen.add(instance);
      shared?.set(id, instance);
      for (const need of needs) check(need, instance[need]);
    };
    check(rootId, root);
  };
}
