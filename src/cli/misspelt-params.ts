import { childOfTree } from '../config/merge/merge-params-by-path.js';
import type { Layer } from '../config/read-layers.js';
import { mergeLayers } from '../config/merge/merge-layers.js';
import { child, entriesOf, type Tree } from '../config/tree.js';
import { followPath, isPath, splitPath } from '../data/key-path.js';
import { childPath } from '../errors/diagnostic.js';
import { Report } from '../errors/report.js';
import { nearest } from '../errors/suggest.js';

/** For a path that starts at the top of the config. */
const SECTION_HINTS = new Map<string | undefined, string>([
  ['params', 'A path starts inside "params", so leave that out.'],
  ['services', 'To change a service, have it read a param, or use --override.'],
]);

/** `--set db.ulr=…` is valid, adds a param that nothing reads, and leaves `db.url` as it was. */
export function warnOfMisspeltParams(layers: readonly Layer[], report: Report): void {
  const compare = (given: Tree | undefined, declared: Tree | undefined, path: string): void => {
    for (const [key, tree] of entriesOf(given)) {
      const parts = path === 'params' && isPath(key) ? splitPath(key) : [key];
      const { node, keys, rest } = followPath(declared, parts, childOfTree);
      const reached = keys.reduce(childPath, path);
      if (rest.length === 0) compare(tree, node, reached);
      const sectionHint = reached === 'params' ? SECTION_HINTS.get(rest[0]) : undefined;
      if (sectionHint !== undefined && rest.length > 1) {
        const message = `"${key}" is set as a param, and the config declares no such param`;
        report.warn('unknown-param', { path: childPath(path, key) }, message, sectionHint);
        continue;
      }
      // The key that was meant may hold dots.
      for (const name of rest.map((_, index) => rest.slice(0, index + 1).join('.'))) {
        const meant = nearest(name, entriesOf(node).keys());
        if (meant === undefined) continue;
        const message = `"${name}" is set, but the config declares no such param`;
        report.warn('unknown-param', { path: childPath(reached, name) }, message, `Did you mean "${meant}"?`);
        break;
      }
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
