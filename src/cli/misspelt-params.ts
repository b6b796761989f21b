import type { Layer } from '../config/read-layers.js';
import { mergeLayers } from '../config/merge/merge-layers.js';
import { child, entriesOf, type Tree } from '../config/tree.js';
import { childPath } from '../errors/diagnostic.js';
import { Report } from '../errors/report.js';
import { nearest } from '../errors/suggest.js';

/** `--set db.ulr=…` is valid, adds a param that nothing reads, and leaves `db.url` as it was. */
export function warnOfMisspeltParams(layers: readonly Layer[], report: Report): void {
  const compare = (given: Tree | undefined, declared: Tree | undefined, path: string): void => {
    for (const [key, tree] of entriesOf(given)) {
      const known = child(declared, key);
      if (known) compare(tree, known, childPath(path, key));
      const meant = known ? undefined : nearest(key, entriesOf(declared).keys());
      if (meant === undefined) continue;
      const message = `"${key}" is set, but the config declares no such param`;
      report.warn('unknown-param', { path: childPath(path, key) }, message, `Did you mean "${meant}"?`);
    }
  };
  const given = layers.find(({ tree }) => tree.at.origin.isData);
  if (!given) return;
  const declared = mergeLayers(
    layers.filter((layer) => layer !== given),
    new Report(),
  );
  compare(child(given.tree, 'params'), declared.params, 'params');
}
