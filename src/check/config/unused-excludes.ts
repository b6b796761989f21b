import { basename } from 'node:path';
import picomatch from 'picomatch';
import { globSync } from 'tinyglobby';
import { withoutEdit } from '../../config/edits.js';
import { child, itemsOf, placeOf, textOf, type Tree } from '../../config/tree.js';
import { portablePath } from '../../data/file-paths.js';
import { matcherOf } from '../../discover/excludes.js';
import type { SearchRoot } from '../../discover/find-source.js';
import { stemOf } from '../../discover/list-files.js';
import { listFrom } from '../../discover/match-glob.js';
import { displayPath } from '../../errors/diagnostic.js';
import { suggestSpelling } from '../../errors/suggest.js';
import type { LoadedConfig } from '../../load-config.js';
import { ModuleError } from '../../targets/module-error.js';

/** Warns of an item of `excludes` that names nothing, so that what it was meant to leave out is loaded. */
export function warnOfUnusedExcludes({ layers, report }: LoadedConfig): void {
  for (const { tree } of layers) {
    const block = child(tree, 'autoload');
    for (const [index, entry] of itemsOf(block && withoutEdit(block)).entries()) {
      const excludes = itemsOf(child(entry, 'excludes'));
      const root = excludes.length > 0 ? sourceFolderOf(entry) : undefined;
      if (!root) continue;
      const searchedAs = portablePath(entry.at.origin.dir, root.path);
      const paths = globSync('**', {
        cwd: root.real,
        onlyFiles: false,
        dot: true,
        ignore: ['**/node_modules/*/**'],
      }).map((path) => path.replace(/\/$/, ''));
      for (const [position, item] of excludes.entries()) {
        const pattern = textOf(item) ?? '';
        // A glob such as `*.spec` may be a precaution, so only the folder that it starts with must exist.
        const { base, isGlob } = picomatch.scan(pattern);
        const name = isGlob ? base : pattern;
        if (['', '.', searchedAs, 'node_modules'].includes(name) || paths.some(matcherOf([name], searchedAs)))
          continue;
        report.warn(
          'file-not-found',
          placeOf(item.at, `autoload[${index}].excludes[${position}]`),
          `"${pattern}" excludes nothing in ${displayPath(root.path)}`,
          () => suggestSpelling(basename(name), paths.map(stemOf), 'Correct the name, or remove it.'),
        );
      }
    }
  }
}

/** The folder that an entry searches. If only its build is there, that may rightly lack what is excluded. */
function sourceFolderOf(entry: Tree): SearchRoot | undefined {
  try {
    const { source } = listFrom(textOf(child(entry, 'from')) ?? '.', entry.at.origin.dir, {}, []);
    return source.isFolder ? source : undefined;
  } catch (error) {
    if (error instanceof ModuleError) return undefined;
    throw error;
  }
}
