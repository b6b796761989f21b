import type { Modules } from '../../data/modules.js';
import { lookUp } from '../../data/namespaces.js';
import type { Place } from '../../errors/diagnostic.js';
import { reportPrivate } from '../../errors/private-service.js';
import type { Report } from '../../errors/report.js';
import { quoteList } from '../../errors/suggest.js';
import type { Origin } from '../tree.js';

/**
 * The id that a reference to `name` means, or `undefined` if nothing of that name `exists`.
 * A name that is ambiguous, or that names a private service of another module, is reported.
 */
export function resolveName(
  name: string,
  origin: Origin,
  modules: Modules,
  exists: (id: string) => boolean,
  at: Place,
  report: Report,
): string | undefined {
  const ids = findIds(name, origin, modules, exists);
  const [id, rival] = ids;
  if (rival !== undefined) {
    const message = `"${name}" is exported by ${ids.length} of the modules that this one imports: ${quoteList(ids)}`;
    report.error('ambiguous', at, message, `Write the full id of one, such as "${String(id)}".`);
  }
  if (id !== undefined || origin.hasFullIds) return id;
  const hidden = lookUp(name, origin.namespace, exists);
  const module = hidden === undefined ? undefined : modules.hiding(hidden, origin.namespace);
  if (hidden !== undefined && module) reportPrivate(hidden, module, at, report);
  return hidden;
}

/** The nearest ids that `name` can mean in a file of this origin. Several mean that it is ambiguous. */
export function findIds(
  name: string,
  origin: Origin,
  modules: Modules,
  exists: (id: string) => boolean,
): string[] {
  if (origin.hasFullIds) return exists(name) ? [name] : [];
  return modules.find(name, origin.namespace, exists);
}
