import type { Waiting } from '../data/waiting.js';
import { displayPath } from '../errors/diagnostic.js';
import { quoteList } from '../errors/suggest.js';
import type { NodeLoader } from '../targets/load/node-loader.js';
import { definedIn, distinct, ofKind, passes } from './definitions.js';
import type { Definition, DefinitionKind, Filters } from './definitions.js';
import { exportsOf, loadModule } from '../targets/load/load-module.js';
import { isMadeUp, lowerFirst, pascalCase } from './find-names.js';
import { arrange, markOf } from './marks.js';
import { ModuleError } from '../targets/module-error.js';
import { type ModuleFile, stemOf } from './list-files.js';

/** In strict mode, a file did not hold exactly one match that is named like it. */
export class LoaderStrictModeError extends ModuleError {
  override name = 'LoaderStrictModeError';

  constructor(file: string, problem: string, hint: string) {
    super('bad-value', `In strict mode, ${displayPath(file)} ${problem}`, hint, { file });
  }
}

export interface ExportSearch extends Filters {
  kind: DefinitionKind;
  strict: boolean;
  loader: NodeLoader;
}

export interface MatchedExport extends Definition {
  file: ModuleFile;
  /** The export's name. A default export goes by its own name, or else by its file's. */
  name: string;
}

export interface Matches {
  finds: MatchedExport[];
  /** Why nothing was found. It is not set if a mark or a filter left the file's main export out on purpose. */
  miss?: ModuleError;
  /** It exports something of the kind that was asked for. */
  hasKind: boolean;
}

/** Imports a file, and picks the exports that the search asks for. */
export function* matchExports(file: ModuleFile, search: ExportSearch): Waiting<Matches> {
  const { kind, strict, loader, subclassOf, where } = search;
  const exports = exportsOf(file.real, yield* loadModule(file.real, loader));
  const candidates = ofKind(exports, kind);
  const stem = stemOf(file.path);
  const expected = nameFor(stem, kind);
  const nameOf = ({ exported, value }: Definition): string => {
    if (exported !== 'default') return exported;
    return isMadeUp(value.name) ? expected : value.name;
  };
  const isNamedLikeFile = (definition: Definition): boolean => fold(nameOf(definition)) === fold(stem);

  const main = candidates.find(isNamedLikeFile) ?? candidates.find(({ exported }) => exported === 'default');
  const isFiltered = subclassOf !== undefined || where !== undefined;
  const others = candidates.filter(({ value }) => value !== main?.value);
  const picked = isFiltered
    ? definedIn(file.real, main ? [main, ...others] : others).filter((item) => passes(item, search))
    : [
        ...(main ? [main] : []),
        ...definedIn(
          file.real,
          others.filter(({ value }) => markOf(value)),
        ),
      ];
  const finds = arrange(picked, ({ value }) => markOf(value)).map((item) => ({
    ...item,
    file,
    name: nameOf(item),
  }));

  const [first, second] = finds;
  if (strict && second) {
    const names = quoteList(finds.map(({ name }) => name));
    throw new LoaderStrictModeError(
      file.real,
      `may hold one ${kind}, and it holds ${names}`,
      'Give each a file of its own.',
    );
  }
  if (strict && first && !isNamedLikeFile(first)) {
    const hint = `Rename it to "${expected}", or rename the file.`;
    throw new LoaderStrictModeError(
      file.real,
      `must hold a ${kind} named like it, and it holds "${first.name}"`,
      hint,
    );
  }
  const hasKind = candidates.length > 0;
  if (first || main || picked.length > 0 || (isFiltered && hasKind)) return { finds, hasKind };

  const problem = `has no ${kind} that is named "${expected}", is the default export, or is marked with loadConfig()`;
  const hint =
    exports.size === 0 ? 'It exports nothing.' : `Its exports are ${quoteList([...exports.keys()].sort())}.`;
  if (strict)
    throw new LoaderStrictModeError(file.real, problem, `${hint} Add one, or add the file to "excludes".`);
  const miss = new ModuleError('unknown-target', `${displayPath(file.real)} ${problem}`, hint, {
    file: file.real,
  });
  return { finds, hasKind, miss };
}

/** Drops repeated matches, and sorts the rest by their `order` mark. Ties stay in path order. */
export function inLoadOrder(finds: readonly MatchedExport[]): MatchedExport[] {
  return arrange(distinct(finds), ({ value }) => markOf(value));
}

/** `validator_a` gives `ValidatorA` for a class, and `validatorA` for a function. */
function nameFor(stem: string, kind: DefinitionKind): string {
  const name = pascalCase(stem);
  return kind === 'class' ? name : lowerFirst(name);
}

/** A name without its case and separators, so that `user_store` equals `UserStore`. */
function fold(name: string): string {
  return pascalCase(name).toLowerCase();
}
