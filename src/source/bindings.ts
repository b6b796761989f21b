import type { CallExpression, Node, Program } from '@babel/types';
import type { ScannedExport } from './scanned-export.js';

export type Description = Omit<ScannedExport, 'name'>;

// What compilers wrap a `require` in.
const INTEROP_HELPER = /(^|\.)(__importDefault|__importStar|__toESM|_interopRequire\w+)$/;

/** `a.b.c` as text, if `node` is only names and dots. */
export function dottedName(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' && node.type !== 'TSQualifiedName') return undefined;
  const [owner, key] =
    node.type === 'MemberExpression'
      ? [dottedName(node.object), keyName(node.property, node.computed)]
      : [dottedName(node.left), node.right.name];
  return owner === undefined || key === undefined ? undefined : `${owner}.${key}`;
}

/** The name that a key spells out, unless it is worked out at run time. */
export function keyName(key: Node, isComputed = false): string | undefined {
  if (key.type === 'StringLiteral') return key.value;
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}

/** The names that a statement declares, each with the node that says what it is. Types declare none. */
export function declaredBy(node: Node): [name: string, value: Node][] {
  switch (node.type) {
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id, init }) =>
        namesIn(id).map((name): [string, Node] => [
          name,
          // A part of a value is described as a member of it, whose key does not matter.
          init && id.type !== 'Identifier'
            ? { type: 'MemberExpression', object: init, property: init, computed: true }
            : (init ?? node),
        ]),
      );
    case 'ClassDeclaration':
    case 'FunctionDeclaration':
    case 'TSDeclareFunction':
    case 'TSEnumDeclaration':
    case 'TSImportEqualsDeclaration':
      return node.id ? [[node.id.name, node]] : [];
    case 'TSModuleDeclaration':
      return node.id.type === 'Identifier' && !node.declare ? [[node.id.name, node]] : [];
    case 'ImportDeclaration':
      return node.specifiers
        .filter((item) => node.importKind !== 'type' && !('importKind' in item && item.importKind === 'type'))
        .map(({ local }) => [local.name, node]);
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return node.declaration ? declaredBy(node.declaration) : [];
    default:
      return [];
  }
}

function namesIn(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'ObjectProperty':
      return namesIn(pattern.value);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

/** The value inside any casts, assignments, `loadConfig(…)(…)` and compilers' helpers. */
export function unwrap(node: Node): Node {
  const inner = wrappedBy(node);
  return inner ? unwrap(inner) : node;
}

export function callsLoadConfig({ callee }: CallExpression): boolean {
  // CommonJS output calls an import as `(0, autoload_1.loadConfig)(…)`.
  const called = callee.type === 'SequenceExpression' ? (callee.expressions.at(-1) ?? callee) : callee;
  return /(^|\.)loadConfig$/.test(dottedName(called) ?? '');
}

function wrappedBy(node: Node): Node | undefined {
  switch (node.type) {
    case 'AssignmentExpression':
      return node.right;
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
      return node.expression;
    case 'CallExpression': {
      const { callee } = node;
      const isMark = callee.type === 'CallExpression' && callsLoadConfig(callee);
      return isMark || INTEROP_HELPER.test(dottedName(callee) ?? '') ? node.arguments[0] : undefined;
    }
    default:
      return undefined;
  }
}

/** The top-level names of a module, and what each stands for as far as its source shows. */
export class Bindings {
  readonly #values = new Map<string, Node>();

  constructor(program: Program) {
    for (const [name, value] of program.body.flatMap(declaredBy)) {
      // A namespace may share the name of the class or function that it adds to.
      if (value.type !== 'TSModuleDeclaration' || !this.has(name)) this.#values.set(name, value);
    }
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  /** The node that `start` comes down to, past names, casts, assignments and `loadConfig(…)(…)`. */
  follow(start: Node, seen = new Set<Node>()): Node {
    let node = start;
    for (let next: Node | undefined = start; next && !seen.has(next); next = this.#step(node)) {
      seen.add((node = next));
    }
    return node;
  }

  describe(start: Node): Description {
    const node = this.follow(start);
    if (this.#isImported(node, new Set())) return { kind: 'reexport', methods: [] };
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
      return { kind: 'class', methods: methodNames(node.body.body) };
    }
    if (node.type === 'ObjectExpression') return { kind: 'value', methods: methodNames(node.properties) };
    return { kind: 'params' in node ? 'function' : 'value', methods: [] };
  }

  #step(node: Node): Node | undefined {
    return node.type === 'Identifier' ? this.#values.get(node.name) : wrappedBy(node);
  }

  #isImported(start: Node, seen: Set<Node>): boolean {
    if (seen.has(start)) return false;
    const node = this.follow(start, seen);
    switch (node.type) {
      case 'ImportDeclaration':
      case 'TSImportEqualsDeclaration':
        return true;
      case 'CallExpression':
        return node.callee.type === 'Import' || dottedName(node.callee) === 'require';
      case 'AwaitExpression':
        return this.#isImported(node.argument, seen);
      case 'MemberExpression':
        return this.#isImported(node.object, seen);
      default:
        return false;
    }
  }
}

function methodNames(members: readonly Node[]): string[] {
  const names = members.flatMap((member) => {
    const isMethod = member.type === 'ClassMethod' || member.type === 'ObjectMethod';
    if (!isMethod || member.kind !== 'method') return [];
    const isPublic = member.type === 'ObjectMethod' || (member.accessibility ?? 'public') === 'public';
    return isPublic ? (keyName(member.key, member.computed) ?? []) : [];
  });
  return [...new Set(names)];
}
