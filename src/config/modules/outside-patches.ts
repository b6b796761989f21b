// What a file may do to a service that is declared in another namespace.
import { isWithin, type Modules } from '../../data/modules.js';
import { qualify } from '../../data/namespaces.js';
import { reportPrivate } from '../../errors/private-service.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { withoutEdit } from '../edits.js';
import type { Layer } from '../read-layers.js';
import { child, keyPlaceOf, type Tree } from '../tree.js';

/** One entry under the `services` of a layer. */
export interface ServiceEntry {
  name: string;
  written: Tree;
  layer: Layer;
  /** It gives the service an implementation, or at least keys that may bring one. Otherwise it patches or removes. */
  declares: boolean;
}

/** Works out which service each entry under `services` is about, and refuses those that reach where they may not. */
export class EntryIds {
  /** `declared` holds the services of the layers so far. */
  constructor(
    private readonly layers: readonly Layer[],
    private readonly declared: ReadonlyMap<string, { patches: readonly [{ layer: Layer }, ...unknown[]] }>,
    private readonly modules: Modules,
    private readonly report: Report,
  ) {}

  /** The full id of the entry's service, or `undefined` if the entry has been reported. */
  idOf(entry: ServiceEntry): string | undefined {
    const { declared, modules } = this;
    const { namespace } = entry.layer.tree.at.origin;
    const name = entry.name.normalize();
    let id = modules.fullKey(name, namespace).normalize();
    if (namespace !== '' && !entry.declares && !declared.has(id)) {
      // There is nothing of that name to patch here, so the name can only be the full id of a module's service.
      if (declared.has(name) && modules.ownerOf(name)?.namespace) id = name;
      else if (this.#refuseOuterPatch(entry, id)) return undefined;
    }
    const owner = modules.ownerOf(id);
    const isOutside = owner && !isWithin(namespace, owner.namespace) && !entry.layer.isOverride;
    return isOutside && this.#refuseModulePatch(entry, id, owner.namespace) ? undefined : id;
  }

  /** A file outside a module may patch or replace its exports. It can neither add to the module, nor prune its scan. */
  #refuseModulePatch({ written, layer, declares }: ServiceEntry, id: string, owner: string): boolean {
    const { declared, modules, report } = this;
    const { namespace } = layer.tree.at.origin;
    const at = keyPlaceOf(written, `services.${id}`);
    const earlier = declared.get(id);
    const hiding = modules.hiding(id, namespace);
    if (!earlier) {
      if (!declares) return false;
      const message = `"${id}" would be a new service of the module "${owner}", and only its own files can add one`;
      const otherwise =
        'Give the service another id. To replace an export, import the module before this file.';
      const visible = (): string[] =>
        [...declared.keys()].filter((other) => !modules.hiding(other, namespace));
      report.error('unknown-service', at, message, () => suggestSpelling(id, visible(), otherwise));
    } else if (hiding) {
      reportPrivate(id, hiding, at, report);
    } else if (!withoutEdit(written) && earlier.patches[0].layer.isAutoloaded) {
      const message = `The module "${owner}" finds "${id}" with "autoload", and only its own files can take it out`;
      report.error(
        'private-service',
        at,
        message,
        'Replace it here, or add its file to "excludes" in the module.',
      );
    } else {
      return false;
    }
    return true;
  }

  /** The keys of a file in a namespace all get its prefix, so it cannot patch a service further out. */
  #refuseOuterPatch({ name, written, layer }: ServiceEntry, id: string): boolean {
    const { namespace } = layer.tree.at.origin;
    const module = this.modules.around(namespace);
    if (layer.brokenServices.has(name) || id !== qualify(namespace, name)) return false;
    const exists = (other: string): boolean =>
      other !== id && (this.declared.has(other) || this.#isWritten(other));
    const [outer] = this.modules.find(name, namespace, exists);
    if (outer === undefined) return false;
    const why =
      module?.namespace === namespace
        ? `belongs to the module "${namespace}"`
        : `is imported under "${namespace}"`;
    const message = `This file ${why}, so "${name}" here is "${id}", and it cannot patch "${outer}"`;
    const owner = this.modules.ownerOf(outer)?.namespace;
    let hint = 'Move the patch to the file that imports this one, or import this file without "as".';
    if (owner) hint = `Import the module "${owner}" in this file, and write the full id, "${outer}".`;
    else if (module?.namespace)
      hint = `Move the patch to the app. Or put "${outer}" in a module that exports it, and import that here.`;
    this.report.error('unknown-service', keyPlaceOf(written, `services.${id}`), message, hint);
    return true;
  }

  /** Whether any layer writes `id`. The file that imports another comes after it. */
  #isWritten(id: string): boolean {
    return this.layers.some(({ tree }) => {
      const prefix = qualify(tree.at.origin.namespace, '');
      return id.startsWith(prefix) && child(child(tree, 'services'), id.slice(prefix.length)) !== undefined;
    });
  }
}
