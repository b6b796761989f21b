import type * as Babel from '@babel/types';
import { dottedName, keyName, unwrap } from '../bindings.js';
import { decoratorsIn } from './read-decorations.js';
import { markIn } from './read-marks.js';
import { flag, nameOf, positionOf, type TypeReader } from './read-types.js';
import { CONSTRUCT } from './summary.js';
import type { Declaration, MemberSyntax, SourcePosition, TypeName, TypeSyntax } from './summary.js';

/** Summarises classes, functions and variables as their `.d.ts` would declare them. */
export class DeclaredValueReader {
  constructor(private readonly types: TypeReader) {}

  /** The declarations for `const name = written`. A type annotation takes the place of the value, as it does in a `.d.ts`. */
  declare(
    name: string,
    at: SourcePosition,
    written: Babel.Node | null | undefined,
    annotation?: Babel.Node | null,
  ): Declaration[] {
    const type = this.types.annotation(annotation);
    if (annotation?.type === 'TSTypeAnnotation' && annotation.typeAnnotation.type === 'TSTypeQuery') {
      const [same] = (type?.kind === 'computed' && type.values) || [];
      if (same) return [{ kind: 'link', name, at, from: same.from, path: same.path, isValueOnly: true }];
    }
    const expression = type && !written ? declaredExpression(name, at, type) : undefined;
    if (expression) return [expression];
    if (type || !written) return [{ kind: 'value', name, at, type, mark: markIn(written) }];

    const node = innermost(written);
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression')
      return this.#class(name, at, node);
    const wrapped =
      node.type === 'CallExpression' && node.arguments.find((item) => item.type === 'ClassExpression');
    if (wrapped && !name.endsWith('_base')) {
      // `wrap(class { … })` is taken for a mixin over that class.
      const own = this.#class(name, at, { ...wrapped, superClass: node });
      return own.map((item) => (item.kind === 'class' ? { ...item, statics: [] } : item));
    }
    const same = linkOf(node);
    if (same) return [{ kind: 'link', name, at, ...same, isValueOnly: flag(same.from === undefined) }];
    const likelyType = node.type === 'NewExpression' ? nameOf(node.callee) : undefined;
    return [{ kind: 'value', name, at, type: this.#typeOf(node), likelyType, mark: markIn(written) }];
  }

  #typeOf(written: Babel.Node): TypeSyntax | undefined {
    const node = innermost(written);
    if ('params' in node) return this.types.callable(node);
    if (node.type === 'CallExpression')
      return { ...this.types.computed(node, namesInCall(node)), callee: nameOf(node.callee) };
    if (node.type !== 'ObjectExpression') {
      const same = nameOf(node);
      return same && this.types.computed(node, [same]);
    }
    const members = node.properties.flatMap((member): MemberSyntax[] => {
      if (member.type === 'SpreadElement') return [];
      const name = keyName(member.key, member.computed);
      if (name === undefined) return [];
      const value = member.type === 'ObjectProperty' ? member.value : member.kind === 'method' && member;
      return [{ name, at: positionOf(member.key), type: value ? this.#typeOf(value) : undefined }];
    });
    return { kind: 'object', members };
  }

  #class(name: string, at: SourcePosition, node: Babel.Class): Declaration[] {
    const { superClass, superTypeParameters, body } = node;
    const base = superClass && unwrap(superClass);
    const parent = base ? this.types.named(base, superTypeParameters) : undefined;
    // A parent that is an expression gets a name, as the compiler gives it one.
    const mixin = base && !parent ? this.declare(`${name}_base`, positionOf(base), base) : [];
    const decorators = decoratorsIn(node);
    const declaration: Declaration = {
      kind: 'class',
      name,
      at,
      typeParameters: this.types.typeParameters(node.typeParameters),
      parent: mixin.length > 0 ? { kind: 'name', path: [`${name}_base`] } : parent,
      contracts: node.implements?.map((contract) => this.types.type(contract)),
      members: this.#members(body.body.filter((member) => !isStatic(member))),
      statics: this.#members(body.body.filter(isStatic)),
      isAbstract: flag('abstract' in node && node.abstract),
      isAmbient: flag('declare' in node && node.declare),
      isExpression: flag(node.type === 'ClassExpression'),
      decorators: decorators.length > 0 ? decorators : undefined,
      mark: node.decorators?.map(markIn).find(Boolean),
    };
    return [...mixin, declaration];
  }

  #members(nodes: readonly Babel.Node[]): MemberSyntax[] {
    const members: MemberSyntax[] = [];
    const overloaded = new Set<string>();
    for (const node of nodes) {
      if (node.type !== 'ClassMethod' && node.type !== 'TSDeclareMethod' && node.type !== 'ClassProperty')
        continue;
      const isConstructor = node.type !== 'ClassProperty' && node.kind === 'constructor';
      const name = isConstructor ? CONSTRUCT : keyName(node.key, node.computed);
      if (name === undefined || (!isConstructor && (node.accessibility ?? 'public') !== 'public')) continue;
      // Callers see the overloads, and not what implements them.
      if (node.type === 'TSDeclareMethod') overloaded.add(name);
      else if (overloaded.has(name)) continue;
      members.push({
        name,
        at: positionOf(node.key),
        type: this.#memberType(node),
        isOptional: flag(node.optional),
      });
    }
    return members;
  }

  #memberType(node: Babel.ClassMethod | Babel.TSDeclareMethod | Babel.ClassProperty): TypeSyntax | undefined {
    if (node.type === 'ClassProperty') {
      return (
        this.types.annotation(node.typeAnnotation) ?? (node.value ? this.#typeOf(node.value) : undefined)
      );
    }
    const isAccessor = node.kind === 'get' || node.kind === 'set';
    return isAccessor ? this.types.annotation(node.returnType) : this.types.callable(node);
  }
}

/**
 * A `.d.ts` writes a class expression as `declare const A: { new (db: Db): { … } }`. This turns that back into a class.
 * The result of a mixin looks the same, and is told apart by its `_base` name or its rest parameter.
 */
function declaredExpression(name: string, at: SourcePosition, type: TypeSyntax): Declaration | undefined {
  if (type.kind !== 'object' || /_base(_\d+)?$/.test(name)) return undefined;
  const construct = type.members.find((member) => member.name === CONSTRUCT)?.type;
  const { returns, parameters = [] } = construct?.kind === 'function' ? construct.signature : {};
  if (returns?.kind !== 'object' || parameters.some(({ isRest }) => isRest)) return undefined;
  return { kind: 'class', name, at, members: returns.members, statics: type.members, isExpression: true };
}

function isStatic(member: Babel.Node): boolean {
  return (
    ('static' in member && member.static === true) || ('kind' in member && member.kind === 'constructor')
  );
}

/** Unwraps a value. A compiler puts a class with standard decorators inside a function that it calls at once. */
function innermost(written: Babel.Node): Babel.Node {
  const node = unwrap(written);
  if (node.type !== 'CallExpression' || node.callee.type !== 'ArrowFunctionExpression') return node;
  const { body } = node.callee;
  const values = (body.type === 'BlockStatement' ? body.body : []).flatMap((statement) => {
    if (statement.type === 'VariableDeclaration') return statement.declarations.map(({ init }) => init);
    return statement.type === 'ReturnStatement' ? [statement.argument] : [];
  });
  const parts = values.flatMap((value) =>
    value?.type === 'SequenceExpression' ? value.expressions : (value ?? []),
  );
  return parts.map(unwrap).find(({ type }) => type === 'ClassExpression') ?? node;
}

/** What `a.b`, `require('a')` or `require('a').b` names. */
export function linkOf(written: Babel.Node): Pick<TypeName, 'from' | 'path'> | undefined {
  const node = unwrap(written);
  if (node.type === 'Identifier') return { path: [node.name] };
  if (node.type === 'MemberExpression') {
    const [owner, key] = [linkOf(node.object), keyName(node.property, node.computed)];
    return owner && key !== undefined ? { ...owner, path: [...owner.path, key] } : undefined;
  }
  if (node.type !== 'CallExpression' || dottedName(node.callee) !== 'require') return undefined;
  const [specifier] = node.arguments;
  return specifier?.type === 'StringLiteral' ? { from: specifier.value, path: [] } : undefined;
}

/** `Base`, `Timed` and `Logged` in `Logged(Timed(Base))`. */
function namesInCall(call: Babel.CallExpression): TypeName[] {
  return [...call.arguments, call.callee]
    .map(unwrap)
    .flatMap((node) => (node.type === 'CallExpression' ? namesInCall(node) : (nameOf(node) ?? [])));
}
