import type * as Babel from '@babel/types';
import { dottedName, keyName, unwrap } from '../bindings.js';
import { CALL, CONSTRUCT, MAPPED_TYPE, TYPE_OF_VALUE } from './summary.js';
import type {
  KeyedMember,
  MemberSyntax,
  ParameterSyntax,
  SourcePosition,
  SignatureSyntax,
  TypeName,
  TypeParameter,
  TypeSyntax,
} from './summary.js';

type Maybe = Babel.Node | null | undefined;

const LONGEST_TEXT = 60;
const COMPUTED: Partial<Record<Babel.Node['type'], string>> = {
  TSConditionalType: 'a conditional type',
  TSMappedType: MAPPED_TYPE,
  TSIndexedAccessType: 'an indexed access type',
  TSTypeQuery: TYPE_OF_VALUE,
  Identifier: TYPE_OF_VALUE,
  MemberExpression: TYPE_OF_VALUE,
};

export function positionOf({ loc }: Babel.Node): SourcePosition {
  return [loc?.start.line ?? 1, (loc?.start.column ?? 0) + 1];
}

/** `true` or nothing, so that JSON leaves out what is off. */
export function flag(value: unknown): true | undefined {
  return value ? true : undefined;
}

/** `a.b.c` as a name, if `node` is only names and dots. */
export function nameOf(node: Babel.Node): TypeName | undefined {
  const path = dottedName(node)?.split('.');
  return path && { kind: 'name', path };
}

/** The class that a function declares or returns. */
function classMadeBy(node: Babel.Node): Babel.Class | undefined {
  if (!('params' in node) || !('body' in node)) return undefined;
  const parts: Babel.Node[] = node.body.type === 'BlockStatement' ? node.body.body : [node.body];
  return parts
    .map((part) => unwrap((part.type === 'ReturnStatement' && part.argument) || part))
    .find((part) => part.type === 'ClassDeclaration' || part.type === 'ClassExpression');
}

function modifiersOf(node: Babel.TSTypeElement): Pick<MemberSyntax, 'isOptional' | 'isReadonly'> {
  return {
    isOptional: flag('optional' in node && node.optional),
    isReadonly: flag('readonly' in node && node.readonly),
  };
}

/** What a function's last statement returns, if that is plain to see: an instance, an object, a primitive or nothing. */
function likelyResultOf(node: Babel.Node): TypeSyntax | undefined {
  if (!('params' in node) || !('body' in node) || (node.type === 'ClassMethod' && !node.static))
    return undefined;
  const last = node.body.type === 'BlockStatement' ? node.body.body.at(-1) : node.body;
  const value = last?.type === 'ReturnStatement' ? last.argument : last;
  if (!value || value.type === 'ExpressionStatement') return { kind: 'primitive', text: 'void' };
  if (value.type === 'NewExpression') return nameOf(value.callee);
  if (/Literal$|^(Array|Binary|Function|ArrowFunction)Expression$/.test(value.type))
    return { kind: 'primitive', text: 'a plain value' };
  if (value.type !== 'ObjectExpression') return undefined;
  const names = value.properties.map((item) =>
    'key' in item ? keyName(item.key, item.computed) : undefined,
  );
  if (!names.every((name) => name !== undefined)) return undefined;
  return { kind: 'object', members: names.map((name) => ({ name, at: positionOf(value) })) };
}

/** Turns the syntax trees of one file's types and signatures into a summary's. */
export class TypeReader {
  constructor(private readonly text: string) {}

  /** The type after a colon, if there is one. */
  annotation(node: Maybe): TypeSyntax | undefined {
    return node?.type === 'TSTypeAnnotation' ? this.type(node.typeAnnotation) : undefined;
  }

  type(node: Babel.Node): TypeSyntax {
    switch (node.type) {
      case 'TSTypeReference':
        return this.named(node.typeName, node.typeParameters) ?? this.computed(node);
      case 'TSExpressionWithTypeArguments':
        return this.named(node.expression, node.typeParameters) ?? this.computed(node);
      case 'TSImportType':
        return this.#imported(node);
      case 'TSArrayType':
        return { kind: 'list', item: this.type(node.elementType) };
      case 'TSParenthesizedType':
        return this.type(node.typeAnnotation);
      case 'TSNamedTupleMember':
        return this.type(node.elementType);
      case 'TSTypeOperator': {
        const inner = node.operator === 'readonly' ? this.type(node.typeAnnotation) : undefined;
        const isList = inner?.kind === 'list' || inner?.kind === 'tuple';
        return isList ? { ...inner, isReadonly: true } : this.computed(node);
      }
      case 'TSUnionType':
      case 'TSIntersectionType': {
        const members = node.types.map((member) => this.type(member));
        const kind = node.type === 'TSUnionType' ? 'union' : 'intersection';
        return members.length === 1 && members[0] ? members[0] : { kind, members };
      }
      case 'TSTupleType':
        return { kind: 'tuple', members: node.elementTypes.map((member) => this.type(member)) };
      case 'TSFunctionType':
        return this.callable(node);
      case 'TSConstructorType':
        return {
          kind: 'object',
          members: [{ name: CONSTRUCT, at: positionOf(node), type: this.callable(node) }],
        };
      case 'TSTypeLiteral': {
        const members = this.members(node.members);
        const keyed = node.members.flatMap((member) => this.#keyed(member) ?? []);
        if (keyed.length === 0) return { kind: 'object', members };
        return { kind: 'object', members, keyed, text: this.#source(node).replace(/[\s;]+/g, ' ') };
      }
      case 'TSTypeQuery': {
        const { exprName } = node;
        const value = exprName.type === 'TSImportType' ? this.#imported(exprName) : nameOf(exprName);
        return this.computed(node, value && [value]);
      }
      case 'TSLiteralType': {
        const { literal } = node;
        const text = literal.type === 'StringLiteral' ? JSON.stringify(literal.value) : this.#source(node);
        return { kind: 'primitive', text };
      }
      default:
        return node.type.endsWith('Keyword')
          ? { kind: 'primitive', text: this.#source(node) }
          : this.computed(node);
    }
  }

  named(name: Babel.Node, args: Maybe): TypeName | undefined {
    const named = nameOf(name);
    return named && { ...named, args: this.#arguments(args) };
  }

  computed(node: Babel.Node, values?: readonly TypeName[]): TypeSyntax & { kind: 'computed' } {
    const text = this.#source(node).replace(/\s+/g, ' ');
    return {
      kind: 'computed',
      what: COMPUTED[node.type] ?? 'a computed type',
      text: text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text,
      values,
    };
  }

  typeParameters(node: Maybe): TypeParameter[] | undefined {
    if (node?.type !== 'TSTypeParameterDeclaration') return undefined;
    return node.params.map((item) => ({
      name: item.name,
      constraint: item.constraint ? this.type(item.constraint) : undefined,
      fallback: item.default ? this.type(item.default) : undefined,
    }));
  }

  /** The type of a function, method or signature of any kind. */
  callable(node: Babel.Node): TypeSyntax {
    const written: Babel.Node[] =
      'parameters' in node ? node.parameters : 'params' in node ? node.params : [];
    const returns =
      'returnType' in node ? node.returnType : 'typeAnnotation' in node ? node.typeAnnotation : null;
    const signature: SignatureSyntax = {
      at: positionOf(node),
      typeParameters: this.typeParameters('typeParameters' in node ? (node.typeParameters as Maybe) : null),
      parameters: written.map((item) => this.#parameter(item)).filter(({ name }) => name !== 'this'),
      returns: this.annotation(returns),
      likelyReturns: returns ? undefined : likelyResultOf(node),
      mixes: classMadeBy(node)?.implements?.map((contract) => this.type(contract)),
      isAsync: flag('async' in node && node.async),
      isHidden: flag('accessibility' in node && (node.accessibility ?? 'public') !== 'public'),
    };
    return { kind: 'function', signature };
  }

  /** The members of an interface or an object literal type. */
  members(nodes: readonly Babel.TSTypeElement[]): MemberSyntax[] {
    return nodes.flatMap((node): MemberSyntax[] => {
      if (node.type === 'TSIndexSignature') return [];
      if (!('key' in node)) {
        const name = node.type === 'TSCallSignatureDeclaration' ? CALL : CONSTRUCT;
        return [{ name, at: positionOf(node), type: this.callable(node) }];
      }
      const name = keyName(node.key, node.computed);
      const isMethod = node.type === 'TSMethodSignature' && node.kind === 'method';
      if (name === undefined || node.kind === 'set') return [];
      const type = isMethod ? this.callable(node) : this.annotation(node.typeAnnotation);
      return [{ name, at: positionOf(node.key), type, ...modifiersOf(node), isMethod: flag(isMethod) }];
    });
  }

  #keyed(node: Babel.TSTypeElement): KeyedMember | undefined {
    if (node.type === 'TSIndexSignature') {
      const key = this.annotation(node.parameters[0]?.typeAnnotation);
      return key && { key, type: this.annotation(node.typeAnnotation), ...modifiersOf(node) };
    }
    if (!('key' in node) || keyName(node.key, node.computed) !== undefined) return undefined;
    const symbol = nameOf(node.key);
    return {
      key: symbol ? this.computed(node.key, [symbol]) : { kind: 'primitive', text: this.#source(node.key) },
      type: node.type === 'TSMethodSignature' ? this.callable(node) : this.annotation(node.typeAnnotation),
      ...modifiersOf(node),
    };
  }

  #parameter(node: Babel.Node): ParameterSyntax {
    if (node.type === 'TSParameterProperty') return this.#parameter(node.parameter);
    if (node.type === 'AssignmentPattern') {
      const { left, right } = node;
      const own = this.#parameter(left);
      // The `.d.ts` of `clock = new Clock()` has that type.
      const inferred =
        right.type === 'NewExpression' ? this.named(right.callee, right.typeParameters as Maybe) : undefined;
      return { ...own, type: own.type ?? inferred, hasDefault: true };
    }
    const type = this.annotation('typeAnnotation' in node ? node.typeAnnotation : null);
    if (node.type === 'RestElement') return { ...this.#parameter(node.argument), type, isRest: true };
    return {
      name: node.type === 'Identifier' ? node.name : undefined,
      at: positionOf(node),
      type,
      isOptional: flag('optional' in node && node.optional),
      pattern: node.type === 'ObjectPattern' ? node.properties.map((item) => this.#key(item)) : undefined,
    };
  }

  #key(node: Babel.ObjectProperty | Babel.RestElement): ParameterSyntax {
    if (node.type === 'RestElement') return { at: positionOf(node), isRest: true };
    const { hasDefault, pattern } = this.#parameter(node.value);
    return { name: keyName(node.key, node.computed), at: positionOf(node.key), hasDefault, pattern };
  }

  #imported({ argument, qualifier, typeParameters }: Babel.TSImportType): TypeName {
    const path = (qualifier && nameOf(qualifier)?.path) ?? [];
    return { kind: 'name', from: argument.value, path, args: this.#arguments(typeParameters) };
  }

  #arguments(node: Maybe): TypeSyntax[] | undefined {
    return node?.type === 'TSTypeParameterInstantiation'
      ? node.params.map((item) => this.type(item))
      : undefined;
  }

  #source({ start, end }: Babel.Node): string {
    return this.text.slice(start ?? 0, end ?? 0);
  }
}
