import { keysWhere } from '../../data/service-keys.js';
import type { Report } from '../../errors/report.js';
import { suggestSpelling } from '../../errors/suggest.js';
import { checkEdit, editOf, withoutEdit } from '../edits.js';
import type { Layer } from '../read-layers.js';
import { child, entriesOf, keyPlaceOf, pickKeys, type Tree } from '../tree.js';
import { type ServiceDeclaration, type Patch, readPatch } from './declarations.js';
import { removesMerged } from './merge-trees.js';

/** The `cases` that one layer writes for a service. */
export interface CasesSection {
  tree: Tree;
  layer: Layer;
}

export function sectionsOf(patches: readonly Patch[]): CasesSection[] {
  return patches.flatMap(({ keys, layer }) => {
    const tree = child(keys, 'cases');
    return tree ? { tree, layer } : [];
  });
}

const NESTED = 'Declare the inner choice as a service of its own, and make this case an alias of it.';

/** The keys that are about the service as a whole. */
const REFUSED_KEYS: readonly string[] = keysWhere(
  ({ besideSelect, notFor }) => besideSelect === 'select' || notFor?.includes('case'),
);

const BESIDE = 'Put it beside "select".';
const HINTS: Record<string, string> = {
  decorates: `${BESIDE} A case that adds nothing is the alias '@inner'.`,
  select: NESTED,
  cases: NESTED,
};

/** Sorts the `cases` of the service `id` by name. Layers add, patch and remove cases as they do services. */
export function collectCases(
  id: string,
  sections: readonly CasesSection[],
  report: Report,
): Map<string, ServiceDeclaration['patches']> {
  const cases = new Map<string, ServiceDeclaration['patches']>();
  for (const { tree, layer } of sections) {
    if (!checkEdit(tree, `services.${id}.cases`, report)) continue;
    if (editOf(tree)) cases.clear();
    for (const [name, written] of entriesOf(withoutEdit(tree))) {
      const path = `services.${id}.cases.${name}`;
      if (!checkEdit(written, path, report)) continue;
      const patch = readPatch(written, layer);
      if (patch) {
        const allowed = { ...patch, keys: withoutRefusedKeys(patch.keys, path, report) };
        cases.set(name, [...(cases.get(name) ?? []), allowed] as ServiceDeclaration['patches']);
      } else if (!cases.delete(name) && !removesMerged(written)) {
        const message = `The case "${name}" of "${id}" is removed, but no earlier layer declares it`;
        const hint = suggestSpelling(name, cases.keys(), 'Delete this entry.');
        report.error('unknown-service', keyPlaceOf(written, path), message, hint);
      }
    }
  }
  return cases;
}

function withoutRefusedKeys(keys: Tree, path: string, report: Report): Tree {
  for (const key of REFUSED_KEYS) {
    const hint = HINTS[key] ?? BESIDE;
    const tree = child(keys, key);
    if (tree) report.error('schema', keyPlaceOf(tree, `${path}.${key}`), `A case cannot have "${key}"`, hint);
  }
  return pickKeys(keys, (key) => !REFUSED_KEYS.includes(key));
}
