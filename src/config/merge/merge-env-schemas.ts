import { resolve } from 'node:path';
import { displayPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { checkEdit, editOf, withoutEdit } from '../edits.js';
import type { Layer } from '../read-layers.js';
import { child, keyPlaceOf, textOf, type Tree } from '../tree.js';

/** The `envSchema` of each namespace that has one. Within a namespace, a later layer's replaces an earlier one's. */
export function mergeEnvSchemas(layers: readonly Layer[], report: Report): Map<string, Tree> {
  const schemas = new Map<string, Tree>();
  const imported = new Set<Tree | undefined>();
  for (const { tree, importedAt, baseFile, isOverride } of layers) {
    const written = child(tree, 'envSchema');
    if (!written || !checkEdit(written, 'envSchema', report)) continue;
    const { namespace } = tree.at.origin;
    const [earlier, schema] = [schemas.get(namespace), withoutEdit(written)];
    const isDeliberate = isOverride || baseFile !== undefined || editOf(written) !== undefined;
    if (earlier && imported.has(earlier) && !isDeliberate && identityOf(earlier) !== identityOf(written)) {
      report.warn(
        'bad-value',
        keyPlaceOf(written, 'envSchema'),
        `This "envSchema" replaces the one in ${displayPath(earlier.at.origin.file ?? '')}, which is no longer checked`,
        'To keep both, make that file a module, or import it with "as". To replace it, write { $replace: … }.',
      );
    }
    if (schema) schemas.set(namespace, schema);
    else schemas.delete(namespace);
    if (importedAt) imported.add(schema);
  }
  return schemas;
}

function identityOf(tree: Tree): string | undefined {
  const text = textOf(tree);
  return text?.startsWith('.') ? resolve(tree.at.origin.dir, text) : text;
}
