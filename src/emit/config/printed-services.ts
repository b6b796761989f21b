import type { MergedService } from '../../config/merge/merged-service.js';
import { type PlainObject, setOwn } from '../../data/plain-data.js';
import { keysWhere } from '../../data/service-keys.js';
import type { LoadedConfig } from '../../load-config.js';
import { neededNodes } from '../../wiring/checks/unwired.js';
import type { ServiceNode } from '../../wiring/wiring.js';

/** What a `select` says of itself. Its other keys have been merged into each case, and so have its tags. */
const SELECT_KEYS = keysWhere(({ besideSelect, form }) => besideSelect && form !== 'tags');

/** The scanned classes that cannot be wired, and that nothing needs. */
export function unwiredOf({ wiring }: Pick<LoadedConfig, 'wiring'>): ServiceNode[] {
  const needed = neededNodes(wiring);
  return wiring.nodes.filter(
    (node) => node.origin === 'declared' && node.definition.unwired && !needed.has(node),
  );
}

/** The `services` of one file, from the keys of each service and case. What cannot be wired would stop it loading. */
export function printedServices(loaded: LoadedConfig, written: Readonly<PlainObject>): PlainObject {
  const unwired = new Set(unwiredOf(loaded).map(({ id }) => id));
  const printed: PlainObject = {};
  const casesOf = new Map<string, { own: PlainObject; cases: PlainObject }>();
  const leftOut = new Set(loaded.wiring.part?.leftOut.map(({ id }) => id));
  for (const [id, service] of loaded.config.services) {
    if (leftOut.has(id)) continue;
    const keys = written[id] as PlainObject;
    const select = service.caseOf && casesOf.get(service.caseOf.id);
    if (service.caseOf && select) {
      setOwn(select.cases, service.caseOf.name, shortest(service, without(keys, select.own)));
    } else if (service.cases) {
      const own = Object.fromEntries(SELECT_KEYS.flatMap((key) => (key in keys ? [[key, keys[key]]] : [])));
      const cases = {};
      casesOf.set(id, { own, cases });
      setOwn<unknown>(printed, id, { ...own, cases });
    } else if (!unwired.has(id)) {
      setOwn(printed, id, shortest(service, keys));
    }
  }
  return printed;
}

/** One layer cannot give an alias other keys. A transient value does the same as an alias, and can have them. */
export function shortest({ isAlias }: MergedService, keys: PlainObject): unknown {
  if (!isAlias) return keys;
  const { value, ...others } = keys;
  delete others.scope;
  if (Object.keys(others).length === 0) return value;
  return { value, ...others, scope: others.eager === true ? 'singleton' : 'transient' };
}

function without(keys: PlainObject, shared: PlainObject): PlainObject {
  return Object.fromEntries(Object.entries(keys).filter(([key, value]) => shared[key] !== value));
}
