import type { CallExpression, ExportNamedDeclaration, Node, Program } from '@babel/types';
import { Bindings, declaredBy, dottedName, keyName } from './bindings.js';
import type { ScannedExport } from './scanned-export.js';

/** The exports of an ES or CommonJS module, in source order. Types are left out. */
export function scanProgram(program: Program): ScannedExport[] {
  const bindings = new Bindings(program);
  return [...findExports(program, bindings).found].map(([name, value]) => ({
    name,
    ...(value ? bindings.describe(value) : { kind: 'reexport', methods: [] }),
  }));
}

export interface FoundExports {
  /** The value of each export. One with none comes from another module. */
  found: ReadonlyMap<string, Node | undefined>;
  /** The modules whose exports a CommonJS module passes on. */
  stars: readonly Node[];
  /** `default` is the module itself. */
  isWhole: boolean;
}

export function findExports(program: Program, bindings: Bindings): FoundExports {
  const scanner = new ExportScanner(bindings);
  for (const statement of program.body) {
    if (statement.type === 'ExpressionStatement' || statement.type === 'VariableDeclaration') {
      if (program.sourceType === 'script') scanner.commonJs(statement);
    } else {
      scanner.declaration(statement);
    }
  }
  return scanner;
}

const isExportsObject = (node: Node | undefined): boolean =>
  node !== undefined && /^(module\.)?exports$/.test(dottedName(node) ?? '');

class ExportScanner implements FoundExports {
  readonly found = new Map<string, Node | undefined>();
  readonly stars: Node[] = [];
  isWhole = false;

  constructor(private readonly bindings: Bindings) {}

  declaration(node: Node): void {
    if (node.type === 'ExportNamedDeclaration') {
      this.#named(node);
    } else if (node.type === 'ExportAllDeclaration') {
      if (node.exportKind !== 'type') this.#add('*');
    } else if (node.type === 'ExportDefaultDeclaration') {
      const declaration = node.declaration as Node;
      if (declaration.type !== 'TSInterfaceDeclaration') this.#add('default', declaration);
    } else if (node.type === 'TSExportAssignment') {
      this.#whole(node.expression);
    }
  }

  commonJs(node: Node | null | undefined): void {
    if (node?.type === 'ExpressionStatement') {
      this.commonJs(node.expression);
    } else if (node?.type === 'VariableDeclaration') {
      for (const { init } of node.declarations) this.commonJs(init);
    } else if (node?.type === 'SequenceExpression') {
      for (const expression of node.expressions) this.commonJs(expression);
    } else if (node?.type === 'CallExpression') {
      this.#call(node);
    } else if (node?.type === 'AssignmentExpression') {
      const { left, right } = node;
      this.commonJs(right);
      if (dottedName(left) === 'module.exports') this.#whole(right);
      else if (left.type === 'MemberExpression' && isExportsObject(left.object)) {
        this.#add(keyName(left.property, left.computed), right);
      }
    }
  }

  #named({ declaration, specifiers, source, exportKind }: ExportNamedDeclaration): void {
    for (const [name] of declaration ? declaredBy(declaration) : []) {
      this.#add(name, { type: 'Identifier', name });
    }
    for (const specifier of exportKind === 'type' ? [] : specifiers) {
      const name = keyName(specifier.exported);
      if (specifier.type !== 'ExportSpecifier') this.#add(name);
      else if (specifier.exportKind === 'type') continue;
      else if (source) this.#add(name);
      else if (this.bindings.has(specifier.local.name)) this.#add(name, specifier.local);
    }
  }

  /** `module.exports = value`. */
  #whole(value: Node): void {
    const node = this.bindings.follow(value);
    if (node.type === 'CallExpression' && dottedName(node.callee) === '__toCommonJS') return;
    this.found.clear();
    this.isWhole = node.type !== 'ObjectExpression';
    if (this.isWhole) this.#add('default', value);
    else this.#properties(node);
  }

  /** The calls that people, `tsc` and esbuild write to add exports. */
  #call({ callee, arguments: [first, second, third] }: CallExpression): void {
    const name = dottedName(callee) ?? '';
    if (/(^|\.)(__exportStar|__reExport)$/.test(name)) {
      this.#addAll(name.endsWith('__exportStar') ? first : second);
    } else if (name === '__export' && second) {
      for (const [key, getter] of propertiesOf(second)) this.#add(key, returnedBy(getter));
    } else if (name === 'Object.assign' && isExportsObject(first) && second) {
      this.#properties(second);
    } else if (name === 'Object.defineProperty' && isExportsObject(first) && second && third) {
      for (const [key, value] of propertiesOf(third)) {
        if (key === 'value') this.#add(keyName(second, true), value);
        if (key === 'get') this.#add(keyName(second, true), returnedBy(value));
      }
    }
  }

  #properties(object: Node): void {
    for (const [key, value] of propertiesOf(object)) {
      if (value.type === 'SpreadElement') {
        if (this.bindings.describe(value.argument).kind === 'reexport') this.#addAll(value.argument);
      } else {
        this.#add(key, value.type === 'ObjectMethod' && value.kind === 'get' ? returnedBy(value) : value);
      }
    }
  }

  /** With no `value`, it comes from another module. The last assignment gives an export its place. */
  #add(name: string | undefined, value?: Node): void {
    if (name === undefined || name === '__esModule') return;
    this.found.delete(name);
    this.found.set(name, value);
  }

  #addAll(module: Node | undefined): void {
    this.#add('*');
    if (module) this.stars.push(this.bindings.follow(module));
  }
}

function propertiesOf(node: Node): [key: string | undefined, value: Node][] {
  if (node.type !== 'ObjectExpression') return [];
  return node.properties.map((property) => [
    property.type === 'SpreadElement' ? undefined : keyName(property.key, property.computed),
    property.type === 'ObjectProperty' ? property.value : property,
  ]);
}

/** What a getter gives, if it does nothing else. */
function returnedBy(getter: Node): Node {
  if (!('params' in getter) || !('body' in getter)) return getter;
  const { body } = getter;
  const [statement] = body.type === 'BlockStatement' ? body.body : [];
  return (statement?.type === 'ReturnStatement' ? statement.argument : undefined) ?? body;
}
