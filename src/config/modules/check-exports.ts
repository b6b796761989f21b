import { qualify } from '../../data/namespaces.js';
import type { Advice } from '../../errors/advice.js';
import { childPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { isServiceId } from '../../targets/names.js';
import { withoutEdit } from '../edits.js';
import type { MergedConfig } from '../merge/merge-layers.js';
import type { Layer } from '../read-layers.js';
import { child, entriesOf, itemsOf, placeOf, textOf } from '../tree.js';
import { declaredModules } from './list-modules.js';

/** Reports each name under `exports` that its module does not declare. */
export function checkExports(layers: readonly Layer[], config: MergedConfig, report: Report): void {
  const { services, templates, modules } = config;
  const exists = (id: string): boolean => services.has(id) || templates.has(id);
  for (const { name: moduleName, namespace, exportsTree } of declaredModules(layers)) {
    const isOwn = (id: string): boolean => modules.ownerOf(id)?.namespace === namespace;
    for (const [index, item] of itemsOf(exportsTree).entries()) {
      const name = textOf(item)?.normalize() ?? '';
      const id = qualify(namespace, name);
      // The entry file has no prefix, so there the id of another module's service exists too.
      const isForeign =
        namespace === '' &&
        exists(id) &&
        modules.all.some((other) => other.namespace === other.name && name.startsWith(`${other.name}.`));
      if (!isServiceId(name) || (exists(id) ? !isForeign : isRemoved(id, layers, config))) continue;
      const hint = (): Advice => {
        const [other] = modules.find(name, namespace, exists);
        if (other !== undefined && isOwn(other)) return 'Write the id without the name of the module.';
        if (other !== undefined)
          return `"${other}" is public already. To offer it under this module's name, export an alias of it.`;
        const own = [...services.keys(), ...templates.keys()]
          .filter(isOwn)
          .map((one) => one.slice(qualify(namespace, '').length));
        return suggestSpelling(name, own, 'Declare it under "services", or take it out of "exports".');
      };
      const message = `The module "${moduleName}" exports "${name}", which it does not declare`;
      report.error('unknown-service', placeOf(item.at, childPath('exports', index)), message, hint);
    }
  }
}

/** Whether a layer has taken the service out with `$remove`, as an environment file may. */
function isRemoved(id: string, layers: readonly Layer[], { modules }: MergedConfig): boolean {
  return layers.some(({ tree }) =>
    [...entriesOf(child(tree, 'services'))].some(
      ([key, written]) => !withoutEdit(written) && modules.fullKey(key, tree.at.origin.namespace) === id,
    ),
  );
}
