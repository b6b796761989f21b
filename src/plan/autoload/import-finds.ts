import { child, placeOf, scalarOf, textOf, type Tree } from '../../config/tree.js';
import type { Waiting } from '../../data/waiting.js';
import type { BaseClass } from '../../discover/definitions.js';
import { lowerFirst } from '../../discover/find-names.js';
import { inLoadOrder, matchExports, type Matches, type ExportSearch } from '../../discover/match-exports.js';
import type { Listing } from '../../discover/match-glob.js';
import { adviceText } from '../../errors/advice.js';
import type { Report } from '../../errors/report.js';
import { isConstructor } from '../../targets/call-target.js';
import { type ImportFunction, NodeLoader } from '../../targets/load/node-loader.js';
import { TargetFinder } from '../../targets/load/target-finder.js';
import type { Locator } from '../../targets/locate/locate.js';
import { ModuleError } from '../../targets/module-error.js';
import type { Targets } from '../../targets/registered-targets.js';
import { attempt } from './attempt.js';
import type { AutoloadEntry, AutoloadedExport } from './find.js';

export interface ImportSettings {
  locator: Locator;
  importer?: ImportFunction;
  targets?: Targets;
}

/** Imports the files of an entry that has no `scan`, and takes what each gives. */
export function* importFinds(
  entry: AutoloadEntry,
  { source, files }: Listing,
  settings: ImportSettings,
  report: Report,
): Waiting<AutoloadedExport[]> {
  const { tree, path, at, prefix } = entry;
  const search: ExportSearch = {
    kind: (textOf(child(tree, 'kind')) ?? 'class') === 'class' ? 'class' : 'function',
    strict: scalarOf(child(tree, 'strict')) === true,
    loader: new NodeLoader(settings.importer),
  };
  const base = child(tree, 'subclassOf');
  if (base) {
    search.subclassOf = yield* attempt(
      placeOf(base.at, `${path}.subclassOf`),
      baseClass(base, search, settings),
      report,
    );
    if (!search.subclassOf) return [];
  }

  const found: Matches['finds'] = [];
  for (const file of files) {
    const { finds = [], miss, hasKind } = (yield* attempt(at, matchExports(file, search), report)) ?? {};
    found.push(...finds);
    if (miss && !source.isFolder) report.error('unknown-target', at, miss.problem, miss.hint);
    else if (miss && hasKind) {
      report.warn(
        'unknown-target',
        at,
        miss.problem,
        `${adviceText(miss.hint)} Rename one, or add the file to "excludes".`,
      );
    }
  }
  return inLoadOrder(found).map(({ file, exported, name }) => ({
    entry,
    file,
    exported,
    id: (prefix + lowerFirst(name)).normalize(),
  }));
}

function* baseClass(
  tree: Tree,
  { kind, loader }: ExportSearch,
  { locator, targets }: ImportSettings,
): Waiting<BaseClass> {
  if (kind !== 'class') {
    throw new ModuleError('bad-value', '"subclassOf" finds only classes', 'Remove it, or remove "kind".');
  }
  const { value } = yield* new TargetFinder(locator, loader, targets).find(
    scalarOf(tree),
    tree.at.origin.dir,
  );
  if (isConstructor(value)) return value;
  throw new ModuleError('bad-value', '"subclassOf" must name a class', 'Name one, as in ./base.js#Base.');
}
