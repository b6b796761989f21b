import { displayPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { withoutEdit } from '../edits.js';
import { scopeOf } from '../merge/merged-service.js';
import type { Layer } from '../read-layers.js';
import { child, entriesOf, scalarOf, type Tree } from '../tree.js';

/**
 * Warns of a plain file that two unrelated files import into different namespaces, so that its singletons, such as a
 * database pool, are built twice. Copies that an `as` asks for, of the file or of the one that imports it, are meant.
 */
export function warnOfRepeatedImports(layers: readonly Layer[], report: Report): void {
  const firsts = new Map<string | undefined, Layer>();
  for (const layer of layers) {
    const { tree, importedAt, sharesNamespaceWith, baseFile } = layer;
    const { file, namespace } = tree.at.origin;
    if (file === undefined || sharesNamespaceWith === undefined || baseFile !== undefined) continue;
    const first = firsts.get(file) ?? layer;
    firsts.set(file, first);
    const isMeant =
      first.sharesNamespaceWith === sharesNamespaceWith || first.tree.at.origin.namespace === namespace;
    const [singleton] = isMeant ? [] : singletonsIn(tree);
    if (singleton === undefined) continue;
    const places = [first.tree.at.origin.namespace, namespace].map((one) =>
      one === '' ? 'at the top' : `under "${one}"`,
    );
    report.warn(
      'bad-value',
      importedAt,
      `${displayPath(file)} is loaded ${places.join(' and again ')}, so ${singleton} is built twice`,
      'To share its services, make it a module: give it "module" and "exports". For a second copy, import it here with "as".',
    );
  }
}

/** The singletons that a file declares, each as a message names it. */
function singletonsIn(file: Tree): string[] {
  const defaults = child(file, 'defaults');
  const isSingleton = (keys: Tree): boolean =>
    scopeOf(child(keys, 'scope') ? keys : (defaults ?? keys)) === 'singleton';
  const section = child(file, 'services');
  const declared = [...entriesOf(section && withoutEdit(section))]
    .filter(
      ([, keys]) =>
        (child(keys, 'target') ?? child(keys, 'select') ?? child(keys, 'extends')) &&
        scalarOf(child(keys, 'abstract')) !== true &&
        isSingleton(keys),
    )
    .map(([name]) => `"${name}"`);
  return child(file, 'autoload') && isSingleton(file)
    ? [...declared, 'each service that it finds']
    : declared;
}
