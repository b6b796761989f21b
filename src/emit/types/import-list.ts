import type { TypeModule } from './find-modules.js';
import { Packages } from '../../project/packages.js';
import { quote } from './syntax.js';
import { OPERATOR_NAMES } from './type-operators.js';

interface TypeImport {
  module: TypeModule;
  /** The name of the whole module. */
  namespace?: string;
  /** The local name of each export that is imported by itself. */
  exports: Map<string, string>;
  /** Its default export is used, and may be an `export =`. */
  mayAssign?: boolean;
}

/** What generated code means by these must not be hidden by an import. */
const TAKEN = [
  ...OPERATOR_NAMES,
  ...['Services', 'Array', 'Function', 'NonNullable', 'Omit', 'Pick', 'Promise', 'Record', 'ReturnType'],
  ...['globalThis', 'undefined'],
];
const LONGEST_LINE = 100;

/** The type-only imports of a generated file. A module is imported once it has been named. */
export class ImportList {
  readonly #imports = new Map<string, TypeImport>();
  readonly #taken = new Set(TAKEN);

  /** The name of the module as a whole. */
  nameOf(module: TypeModule): string {
    const stem = partsOf(module).at(-1) ?? '';
    return (this.#importOf(module).namespace ??= this.#free([`${stem || 'local'}Module`]));
  }

  /** The name of a module whose default export is used. Unless it is a source file, that may be `export =`. */
  nameForDefault(module: TypeModule): string {
    this.#importOf(module).mayAssign = !/\.m?tsx?$/.test(module.file ?? '');
    return this.nameOf(module);
  }

  /** The name of one export. `wish` is tried first, and then with the name of the module or its folder before it. */
  nameOfExport(module: TypeModule, exported: string, wish = exported): string {
    const { exports } = this.#importOf(module);
    const known = exports.get(exported);
    if (known !== undefined) return known;
    const parts = partsOf(module).map(capitalised).reverse();
    const base = wish === 'default' ? (parts[0] ?? '') || 'Default' : wish;
    const longer = parts.filter((part) => part !== capitalised(base)).map((part) => part + capitalised(base));
    const name = this.#free([base, ...longer.slice(0, 1)]);
    exports.set(exported, name);
    return name;
  }

  /** `importer` is the file that they are for, if its errors matter. */
  lines(importer?: string): string[] {
    const packages = new Packages();
    const isCommonJs = importer !== undefined && !packages.isEsModule(importer);
    return [...this.#imports.values()].flatMap((entry) => {
      const excuse = excuseFor(entry, isCommonJs, packages);
      const from = quote(entry.module.specifier);
      return clausesOf(entry).flatMap((clause) => {
        const line = `import type ${clause} from ${from};`;
        if (excuse) return [`// @ts-ignore: ${excuse}`, line];
        if (line.length <= LONGEST_LINE || !clause.includes(',')) return line;
        return [
          'import type {',
          ...clause
            .slice(2, -2)
            .split(', ')
            .map((name) => `  ${name},`),
          `} from ${from};`,
        ];
      });
    });
  }

  #importOf(module: TypeModule): TypeImport {
    const entry = this.#imports.get(module.specifier) ?? { module, exports: new Map<string, string>() };
    this.#imports.set(module.specifier, entry);
    return entry;
  }

  /** The first of `names` that is free, or else the first with a number. */
  #free(names: readonly [string, ...string[]]): string {
    let name = names.find((candidate) => !this.#taken.has(candidate));
    for (let count = 2; name === undefined || this.#taken.has(name); count++) name = `${names[0]}${count}`;
    this.#taken.add(name);
    return name;
  }
}

function clausesOf({ namespace, exports }: TypeImport): string[] {
  const names = [...exports].map(([exported, name]) => (exported === name ? name : `${exported} as ${name}`));
  const only = exports.size === 1 ? exports.get('default') : undefined;
  const named = exports.size === 0 ? [] : [only ?? `{ ${names.join(', ')} }`];
  return namespace === undefined ? named : [...named, `* as ${namespace}`];
}

/** Why TypeScript may refuse the import. It has the right types all the same, or `any` if there are none. */
function excuseFor(
  { module: { file, typing }, mayAssign }: TypeImport,
  isCommonJs: boolean,
  packages: Packages,
): string | undefined {
  if (typing !== 'declared') return 'it may have no type declarations';
  if (mayAssign) return 'it may use "export ="';
  return isCommonJs && file !== undefined && packages.isEsModule(file) ? 'it may be an ES module' : undefined;
}

/** The folders and the file in a specifier, each as an identifier. */
function partsOf({ specifier }: TypeModule): string[] {
  return specifier
    .replace(/(\/index)?\.[cm]?[jt]sx?$/, '')
    .split(/[/:]/)
    .map((part) =>
      part
        .replace(/^[^A-Za-z]+/, '')
        .replace(/[^A-Za-z\d]+([A-Za-z\d]?)/g, (_, next: string) => next.toUpperCase()),
    );
}

function capitalised(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}
