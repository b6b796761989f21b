// A graph lists services, dependencies first, as { id, scope, needs }. One with `provided` is a scope's value.

const MODULE = [[], [0], [0], [1, 2], [1], [3, 4], [2, 3], [5, 6], [4, 6], [7, 8, 0]];
/** Which service of the first module each service of a later one also needs. */
const SHARED = { 0: 0, 1: 1, 5: 3 };

/** `count` singletons in modules of ten. The last service of a module needs the rest of it. */
export function application(count) {
  return Array.from({ length: count }, (_, index) => {
    const place = index % MODULE.length;
    const own = MODULE[place].map((other) => index - place + other);
    const shared = index > place && place in SHARED ? [SHARED[place]] : [];
    return {
      id: `service${index}`,
      scope: 'singleton',
      needs: [...own, ...shared].map((n) => `service${n}`),
    };
  });
}

/** A root, three branches and nine leaves. */
export function transientTree() {
  const three = (prefix) => [1, 2, 3].map((n) => `${prefix}${n}`);
  const transient = (id, needs) => ({ id, scope: 'transient', needs });
  const branches = three('branch').flatMap((id) => {
    const leaves = three(`${id}leaf`);
    return [...leaves.map((leaf) => transient(leaf, [])), transient(id, leaves)];
  });
  return [...branches, transient('root', three('branch'))];
}

export function requestGraph() {
  return [
    { id: 'db', scope: 'singleton', needs: [] },
    { id: 'request', scope: 'request', needs: [], provided: true },
    { id: 'session', scope: 'request', needs: ['request'] },
    { id: 'repository', scope: 'request', needs: ['session', 'db'] },
    { id: 'handler', scope: 'request', needs: ['repository', 'session'] },
  ];
}

/** The ids that nothing needs. Getting them builds the whole graph. */
export function rootsOf(graph) {
  const needed = new Set(graph.flatMap(({ needs }) => needs));
  return graph.map(({ id }) => id).filter((id) => !needed.has(id));
}
