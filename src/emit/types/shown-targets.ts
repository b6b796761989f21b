import { dirname } from 'node:path';
import { readText } from '../../data/read-text.js';
import type { Callee } from '../../source/follow/callees.js';
import type { Declared } from '../../source/follow/names.js';
import { isTypeScript } from '../../source/follow/scope.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import type { ServiceModules, TypeModule } from './find-modules.js';
import type { ImportList } from './import-list.js';
import { Packages } from '../../project/packages.js';
import { isBindingName } from './syntax.js';

/** A target whose declaration the source shows. */
interface Shown {
  module: TypeModule;
  /** The export, then its members. */
  path: readonly [string, ...string[]];
  declared: Declared;
  callee: Callee;
}

/** Writes the types of the targets that are plain enough to be named outright. */
export class ShownTargets {
  readonly #dir: string;
  readonly #packages = new Packages();
  readonly #isEsModule: boolean;

  /** `file` is the module that the types are for. */
  constructor(
    private readonly reader: SourceReader,
    private readonly modules: ServiceModules,
    private readonly imports: ImportList,
    file: string,
  ) {
    this.#dir = dirname(file);
    this.#isEsModule = this.#packages.isEsModule(file);
  }

  isClass(node: ServiceNode): boolean {
    return this.#find(node)?.callee.kind === 'class';
  }

  /** What the service's target gives, or `undefined` if only the compiler can tell. */
  typeOf(node: ServiceNode): string | undefined {
    const shown = this.#find(node);
    if (!shown || !this.#canImport(shown)) return undefined;
    const { module, path, declared, callee } = shown;
    const [exported, ...members] = path;
    const name = (): string => {
      const isOwn = exported === 'default' && isBindingName(declared.name) && !declared.scope.parent;
      return [this.imports.nameOfExport(module, exported, isOwn ? declared.name : exported), ...members].join(
        '.',
      );
    };
    const { kind = callee.kind === 'function' ? 'factory' : callee.kind } = node.definition;
    if (kind === 'value')
      return callee.kind !== 'value' || isObjectLiteral(declared) ? `typeof ${name()}` : undefined;
    if (kind === 'factory')
      return isPlainFunction(shown) ? `Settled<ReturnType<typeof ${name()}>>` : undefined;
    if (!this.#isAlsoType(shown)) return undefined;
    const args = callee.instance?.args.map(() => 'any') ?? [];
    return args.length === 0 ? name() : `${name()}<${args.join(', ')}>`;
  }

  #find(node: ServiceNode): Shown | undefined {
    const { module, member = [] } = this.modules.targets.get(node) ?? {};
    if (!module?.file || !member.every((name) => name === 'default' || isBindingName(name))) return undefined;
    const [exported = this.#mainExport(module), ...members] = member;
    if (exported === undefined) return undefined;
    const path = [exported, ...members] as const;
    const declared = this.reader.find(`${module.specifier}#${path.join('.')}`, this.#dir, 'value');
    const callee = declared.kind === 'declared' && this.reader.callees.of(declared);
    return callee ? { module, path, declared, callee } : undefined;
  }

  /** The default export, else the only one. */
  #mainExport({ specifier }: TypeModule): string | undefined {
    const { exports, isComplete } = this.reader.exportsOf(specifier, this.#dir);
    if (exports.some(({ name }) => name === 'default')) return 'default';
    const [only, other] = exports.filter(({ kind }) => kind !== 'interface' && kind !== 'alias');
    return isComplete && only && !other && isBindingName(only.name) ? only.name : undefined;
  }

  /** Whether TypeScript is sure to see that declaration under the export's name. */
  #canImport({ module, path, declared: { scope } }: Shown): boolean {
    const entry = this.reader.files.resolve(module.specifier, this.#dir).scope;
    if (!entry || [entry, scope].some(({ body }) => body.problem ?? body.isCommonJs ?? body.isWhole))
      return false;
    // To an ES module, the default export of CommonJS is all of its exports.
    if (path[0] === 'default' && this.#isEsModule && !this.#packages.isEsModule(entry.file)) return false;
    if (isTypeScript(scope.file)) return true;
    // A package may have its types elsewhere, and the reader passes over JSDoc.
    const text = readText(scope.file);
    return (
      module.specifier.startsWith('.') &&
      typeof text === 'string' &&
      !/@(template|overload|type)\b/.test(text)
    );
  }

  /** `const A = class {}` and `const A = B` declare no type. */
  #isAlsoType({ module, path, declared, callee }: Shown): boolean {
    const type = this.reader.find(`${module.specifier}#${path.join('.')}`, this.#dir, 'type');
    if (callee.kind !== 'class' || type.kind !== 'declared' || declared.rest.length > 0) return false;
    const isDeclaration = declared.declarations.some((item) => item.kind === 'class' && !item.isExpression);
    return isDeclaration && type.scope === declared.scope && type.name === declared.name;
  }
}

function isObjectLiteral({ declarations: [first], rest }: Declared): boolean {
  return rest.length === 0 && first?.kind === 'value' && first.type?.kind === 'object';
}

/** One signature, with no type parameter. In JavaScript, a function with a capital may be a constructor. */
function isPlainFunction({ declared: { declarations, scope, name, rest }, callee }: Shown): boolean {
  const [only, other] = callee.overloads;
  if (callee.kind !== 'function' || !only || other || only.syntax.typeParameters) return false;
  if (!isTypeScript(scope.file) && /^\p{Lu}/u.test(rest.at(-1) ?? name)) return false;
  return declarations.some((item) =>
    item.kind === 'value' ? item.type?.kind === 'function' : item.kind === 'class',
  );
}
