import type * as Babel from '@babel/types';
import { isDottedName } from '../../targets/names.js';
import { declaredBy, keyName } from '../bindings.js';
import { decoratingCall, namesIn, wrappedDecorators } from './read-decorations.js';
import { markIn } from './read-marks.js';
import { flag, nameOf, positionOf, type TypeReader } from './read-types.js';
import { linkOf, DeclaredValueReader } from './read-values.js';
import type { Body, Declaration, Path, ShapeDeclaration } from './summary.js';

/** Collects the declarations and exports of a module or a namespace. */
export class DeclarationReader {
  readonly #declarations: Declaration[] = [];
  readonly #classes = new Map<string, ShapeDeclaration>();
  readonly #exports = new Map<string, string>();
  readonly #typeExports: string[] = [];
  readonly #stars: string[] = [];
  readonly #overloaded = new Set<string>();
  readonly #values: DeclaredValueReader;
  #isWhole = false;

  constructor(
    statements: readonly Babel.Node[],
    private readonly types: TypeReader,
  ) {
    this.#values = new DeclaredValueReader(types);
    for (const statement of statements) this.#statement(statement);
  }

  get body(): Body {
    return {
      declarations: this.#declarations,
      exports: [...this.#exports],
      typeExports: this.#typeExports.length > 0 ? this.#typeExports : undefined,
      stars: this.#stars.length > 0 ? this.#stars : undefined,
      isWhole: flag(this.#isWhole),
    };
  }

  /** Exports a value that may have no name of its own. `whole` is `export =` or `module.exports =`. */
  exportValue(exported: string, node: Babel.Node, isWhole = false): void {
    this.#isWhole ||= isWhole;
    // `exports.A = A = __decorate([…], A)` is that class.
    const own = node.type === 'Identifier' ? node.name : this.#classAmong(decoratingCall(node))?.name;
    if (own !== undefined) {
      this.#exports.set(exported, own);
      return;
    }
    const local = madeUpName(exported);
    if (node.type === 'TSDeclareFunction') this.#overloaded.add(local);
    else if (this.#overloaded.has(local)) return;
    this.#add(this.#values.declare(local, positionOf(node), node));
    this.#decorate([[local]], [node]);
    this.#exports.set(exported, local);
  }

  /** Exports each declaration under its own name. Imports and what is exported already stay as they are. */
  exportEverything(): void {
    const exported = new Set(this.#exports.values());
    for (const { kind, name } of this.#declarations)
      if (kind !== 'link' && isDottedName(name) && !exported.has(name)) this.#exports.set(name, name);
  }

  exportAll(from: string): void {
    this.#stars.push(from);
  }

  #statement(node: Babel.Node): void {
    switch (node.type) {
      case 'ImportDeclaration':
        for (const item of node.specifiers) {
          const path = item.type === 'ImportSpecifier' ? [keyName(item.imported) ?? ''] : ['default'];
          this.#link(
            item.local.name,
            item,
            node.source.value,
            item.type === 'ImportNamespaceSpecifier' ? [] : path,
          );
        }
        break;
      case 'ExportNamedDeclaration':
        this.#exportNamed(node);
        break;
      case 'ExportDefaultDeclaration': {
        const declaration = node.declaration as Babel.Node;
        const id = !declaration.type.endsWith('Expression') && 'id' in declaration && declaration.id;
        if (id) this.#declare(declaration);
        this.exportValue('default', id || declaration);
        break;
      }
      case 'ExportAllDeclaration':
        this.exportAll(node.source.value);
        if (node.exportKind === 'type') this.#typeExports.push('*');
        break;
      case 'TSExportAssignment':
        this.exportValue('default', node.expression, true);
        break;
      case 'ExpressionStatement':
        this.#decorate(decoratingCall(node.expression), [node.expression]);
        break;
      default:
        this.#declare(node);
    }
  }

  #exportNamed({ declaration, specifiers, source, exportKind }: Babel.ExportNamedDeclaration): void {
    if (declaration) {
      const first = this.#declarations.length;
      this.#declare(declaration);
      const isVariable = declaration.type === 'VariableDeclaration';
      const own = isVariable ? declaredBy(declaration).map(([name]) => name) : [];
      const last = isVariable ? [] : this.#declarations.slice(first).slice(-1);
      for (const name of [...own, ...last.map((item) => item.name)]) this.#exports.set(name, name);
    }
    for (const item of specifiers) {
      const exported = keyName(item.exported) ?? '';
      const path = item.type === 'ExportSpecifier' ? [keyName(item.local) ?? ''] : [];
      if (exportKind === 'type' || ('exportKind' in item && item.exportKind === 'type'))
        this.#typeExports.push(exported);
      if (source) this.#link(madeUpName(exported), item, source.value, path);
      this.#exports.set(exported, source ? madeUpName(exported) : (path[0] ?? ''));
    }
  }

  #declare(node: Babel.Node): void {
    if (node.type === 'VariableDeclaration') {
      for (const declarator of node.declarations) this.#variable(declarator);
      return;
    }
    if (node.type === 'TSModuleDeclaration' && node.id.type === 'StringLiteral') {
      const name = JSON.stringify(node.id.value);
      this.#add([{ kind: 'namespace', name, at: positionOf(node.id), body: this.#namespace(node) }]);
    }
    if (!('id' in node) || node.id?.type !== 'Identifier') return;
    const { types } = this;
    const named = { name: node.id.name, at: positionOf(node.id) };
    switch (node.type) {
      case 'TSDeclareFunction':
      case 'FunctionDeclaration':
      case 'ClassDeclaration':
        // Callers see the overloads, and not what implements them.
        if (node.type === 'TSDeclareFunction') this.#overloaded.add(named.name);
        else if (node.type === 'FunctionDeclaration' && this.#overloaded.has(named.name)) break;
        this.#add(this.#values.declare(named.name, named.at, node));
        break;
      case 'TSInterfaceDeclaration': {
        const typeParameters = types.typeParameters(node.typeParameters);
        const contracts = node.extends?.map((contract) => types.type(contract));
        this.#add([
          { kind: 'interface', ...named, typeParameters, contracts, members: types.members(node.body.body) },
        ]);
        break;
      }
      case 'TSTypeAliasDeclaration': {
        const typeParameters = types.typeParameters(node.typeParameters);
        this.#add([{ kind: 'alias', ...named, typeParameters, type: types.type(node.typeAnnotation) }]);
        break;
      }
      case 'TSEnumDeclaration':
        this.#add([{ kind: 'enum', ...named }]);
        break;
      case 'TSModuleDeclaration':
        if (node.kind !== 'global') this.#add([{ kind: 'namespace', ...named, body: this.#namespace(node) }]);
        break;
      case 'TSImportEqualsDeclaration': {
        const { moduleReference: other } = node;
        const from = other.type === 'TSExternalModuleReference' ? other.expression.value : undefined;
        this.#link(named.name, node.id, from, nameOf(other)?.path ?? []);
        if (node.isExport) this.#exports.set(named.name, named.name);
        break;
      }
      default:
    }
  }

  #namespace({ body }: Babel.TSModuleDeclaration): Body {
    if (!body) return { declarations: [], exports: [] };
    return new DeclarationReader(body.type === 'TSModuleBlock' ? body.body : [body], this.types).body;
  }

  #variable({ id, init }: Babel.VariableDeclarator): void {
    if (id.type === 'Identifier') {
      this.#add(this.#values.declare(id.name, positionOf(id), init, id.typeAnnotation));
      const wrapped = init ? wrappedDecorators(init) : [];
      if (init) this.#decorate([[id.name], ...wrapped.flatMap(namesIn)], [init, ...wrapped]);
      return;
    }
    const whole = init && linkOf(init);
    for (const item of id.type === 'ObjectPattern' ? id.properties : []) {
      if (item.type !== 'ObjectProperty' || item.value.type !== 'Identifier') continue;
      const key = keyName(item.key, item.computed);
      if (whole && key !== undefined) this.#link(item.value.name, item, whole.from, [...whole.path, key]);
    }
  }

  /** `names` are those of one class and of its decorators, in any order. `holders` may hold its mark. */
  #decorate(names: readonly Path[], holders: readonly Babel.Node[]): void {
    const found = this.#classAmong(names);
    const decorators = names.filter(([name]) => name !== found?.name);
    if (found && decorators.length > 0) found.decorators = [...(found.decorators ?? []), ...decorators];
    if (found) found.mark ??= holders.map(markIn).find(Boolean);
  }

  #classAmong(names: readonly Path[]): ShapeDeclaration | undefined {
    return names.map(([name = '']) => this.#classes.get(name)).findLast(Boolean);
  }

  #link(name: string, node: Babel.Node, from: string | undefined, path: Path): void {
    this.#declarations.push({ kind: 'link', name, at: positionOf(node), from, path });
  }

  #add(declarations: readonly Declaration[]): void {
    for (const declaration of declarations) {
      this.#declarations.push(declaration);
      if (declaration.kind === 'class') this.#classes.set(declaration.name, declaration);
    }
  }
}

/** A local name for an export that has none. No identifier can spell it. */
function madeUpName(exported: string): string {
  return `export ${exported}`;
}
