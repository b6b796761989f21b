import { MAPPED_TYPE, TYPE_OF_VALUE } from '../summary/summary.js';
import type {
  KeyedMember,
  SignatureSyntax,
  TypeName,
  TypeParameter,
  TypeSyntax,
} from '../summary/summary.js';
import { type Declared, type ResolvedName, identityOf, labelOf, type NameResolver } from './names.js';
import { isPlainFunction, returnTypeOf, type Signatures } from './return-types.js';
import { awaited, combine, isCertain, named, primitive, unknown } from './type.js';
import type { NamedType, Type, TypeContext } from './type.js';

/** The language's own conditional types. Only a compiler could work out most uses of them. */
const CONDITIONAL = new Set([
  'Exclude',
  'Extract',
  'NonNullable',
  'Awaited',
  'ReturnType',
  'InstanceType',
  'Parameters',
  'ConstructorParameters',
]);
/** These describe data, so two aliases of the same `Record` or `Partial` count as two types. */
const SHAPES = new Set(['Partial', 'Record', 'Pick', 'Omit', 'Required', 'Readonly']);
const NO_ARGUMENTS: ReadonlyMap<string, Type> = new Map();
const ENDLESS = '…';
const DEEPEST = 100;
const MOST_STEPS = 20_000;
const LONGEST_KEY = 20_000;

/** Turns types as they are written into types that can be compared. */
export class Types {
  #depth = 0;
  #steps = 0;
  readonly #bodies = new Map<Type, Type>();

  /** `calleeOf` finds the signatures of a function, for `ReturnType<typeof f>`. */
  constructor(
    private readonly names: NameResolver,
    private readonly calleeOf: (found: Declared) => Signatures | undefined,
  ) {}

  resolve(syntax: TypeSyntax, context: TypeContext): Type {
    if (this.#depth === 0) this.#steps = 0;
    const isEndless = this.#depth >= DEEPEST || ++this.#steps > MOST_STEPS;
    this.#depth++;
    const type = isEndless ? undefined : this.#resolve(syntax, context);
    this.#depth--;
    if (type && type.key.length <= LONGEST_KEY) return type;
    return unknown(ENDLESS, 'its aliases form a loop, or grow without end');
  }

  /** A type that is written as a type argument. */
  resolveArgument(syntax: TypeSyntax, context: TypeContext): Type {
    return this.#asArgument(this.resolve(syntax, context));
  }

  /** The type that a declaration is, with these arguments. A plain alias is the type that it names. */
  of(found: ResolvedName, written: readonly Type[] = [], text = ''): Type {
    if (found.kind === 'lost') return unknown(text, found.why, text.split('.').at(-1));
    const args = written.map((arg) => this.#asArgument(arg));
    if (found.kind === 'outside') return this.#outside(found, args, text);

    const { problem } = found.scope;
    if (problem && found.declarations[0]?.kind !== 'class') return unknown(text, problem, found.name);
    const filled = [
      ...this.fill(typeParametersOf(found), args, { ...found, args: NO_ARGUMENTS }).args.values(),
    ];
    const type = { ...named(identityOf(found), labelOf(found), filled, written.length), declared: found };
    const [first] = found.declarations;
    const other = first?.kind === 'alias' && first.type.kind === 'name' ? this.bodyOf(type) : undefined;
    if (other?.kind === 'named') return other.from === 'global' && SHAPES.has(other.name) ? type : other;
    // An alias of a type parameter is the argument. An alias of a name that cannot be found is unknown too.
    const isPassedOn =
      other && (filled.includes(other) || (other.kind === 'unknown' && !CONDITIONAL.has(other.name ?? '')));
    return isPassedOn ? other : type;
  }

  /** What an alias stands for. */
  bodyOf(type: Type): Type | undefined {
    if (type.kind === 'named' && type.returned) return type.returned.declared;
    const first = type.kind === 'named' ? type.declared?.declarations[0] : undefined;
    const context = type.kind === 'named' && first?.kind === 'alias' && contextOf(type);
    if (!context) return undefined;
    // Inside another type, the limits on depth and steps may cut the answer short, so it is not kept.
    if (this.#depth > 0) return this.resolve(first.type, context);
    const body = this.#bodies.get(type) ?? this.resolve(first.type, context);
    this.#bodies.set(type, body);
    return body;
  }

  /** A generic type with its type parameters left open, even those that have defaults. */
  openOf(found: Declared): Type {
    const { args } = this.leaveOpen(typeParametersOf(found), { scope: found.scope, args: NO_ARGUMENTS });
    return this.of(found, [...args.values()]);
  }

  /** Adds type parameters to a context, and ignores their defaults. */
  leaveOpen(parameters: readonly TypeParameter[] | undefined, outer: TypeContext): TypeContext {
    return this.fill(
      parameters?.map(({ name, constraint }) => ({ name, constraint })),
      [],
      outer,
    );
  }

  /** Gives each type parameter its argument, else its default. The rest stay open. */
  fill(
    parameters: readonly TypeParameter[] | undefined,
    args: readonly Type[],
    outer: TypeContext,
  ): TypeContext {
    if (!parameters) return outer;
    const filled = new Map(outer.args);
    const context = { scope: outer.scope, args: filled };
    for (const [index, { name, constraint, fallback }] of parameters.entries()) {
      const type = args[index] ?? (fallback && this.#fallback(fallback, context));
      const bound = constraint && (() => this.resolve(constraint, context));
      filled.set(name, type ?? { kind: 'open', key: '*', text: name, constraint: bound });
    }
    return context;
  }

  /** Where the types in a signature are written. */
  within(signature: SignatureSyntax, outer: TypeContext): TypeContext {
    return this.fill(signature.typeParameters, [], outer);
  }

  #resolve(syntax: TypeSyntax, context: TypeContext): Type {
    const inner = (part: TypeSyntax | undefined, where = context): Type =>
      part ? this.resolve(part, where) : primitive('any');
    switch (syntax.kind) {
      case 'name':
        return this.#named(syntax, context);
      case 'primitive':
        return primitive(syntax.text);
      case 'computed':
        return this.#computed(syntax, context);
      case 'list':
        return asReadonly(listOf(inner(syntax.item)), syntax.isReadonly);
      case 'function': {
        const { signature } = syntax;
        const where = this.within(signature, context);
        const parameters = signature.parameters.map(
          ({ type, isRest, isOptional }) =>
            `${isRest ? '...' : isOptional ? '?' : ''}${inner(type, where).key}`,
        );
        const returns = inner(signature.returns, where);
        const key = `(${parameters.join()})=>${returns.key}`;
        const text = `(${parameters.length > 0 ? '…' : ''}) => ${returns.text}`;
        return { kind: 'function', key, text, signature, context };
      }
      case 'object': {
        const { members, keyed = [] } = syntax;
        const text = syntax.text ?? `{ ${members.map(({ name }) => name).join(', ')} }`;
        const keys = [
          ...members.map((member) => memberKey(member.name, member, inner(member.type))),
          ...keyed.map((member) => memberKey(`[${inner(member.key).key}]`, member, inner(member.type))),
        ];
        const key = `{${keys.sort().join()}}`;
        // With no member that has a name it is plain data, as a `Record` is.
        if (keyed.length > 0 && members.length === 0) return { kind: 'primitive', key, text };
        return { kind: 'object', key, text, members, context };
      }
      default: {
        const members = syntax.members.map((member) => inner(member));
        return asReadonly(combine(syntax.kind, members), syntax.isReadonly);
      }
    }
  }

  #computed({ what, text, values, callee }: TypeSyntax & { kind: 'computed' }, { scope }: TypeContext): Type {
    const value = what === TYPE_OF_VALUE && values?.[0] && this.names.find(scope, values[0], 'typeof');
    if (value && value.kind !== 'lost')
      return { kind: 'typeof', key: `typeof ${identityOf(value)}`, text, value };
    // `const client = connect()` has the type that `connect` declares, as its `.d.ts` would show.
    const called = callee && this.#calleeOf(this.names.find(scope, callee, 'value'));
    const [only] = called && isPlainFunction(called) ? called.overloads : [];
    if (only?.syntax.returns) return this.resolve(only.syntax.returns, only.context);
    return { ...unknown(text, `it is ${what}`), isMapped: what === MAPPED_TYPE };
  }

  /** A global, or a type of a package or a built-in whose declaration cannot be read. */
  #outside(found: ResolvedName & { kind: 'outside' }, args: readonly Type[], text: string): Type {
    const { from, path, isMissing } = found;
    const name = path.join('.');
    const type = {
      ...named(identityOf(found), name === 'default' ? text || from : name, args),
      from,
      isMissing,
    };
    const [first] = args;
    if (from !== 'global' || !first) return type;
    if (name === 'Array' || name === 'ReadonlyArray') return asReadonly(listOf(first), name !== 'Array');
    if (!CONDITIONAL.has(name)) return type;
    return this.#conditional(name, first) ?? unknown(type.text, 'it is a conditional type', name);
  }

  /** The few uses of the language's conditional types that declarations alone can answer. */
  #conditional(name: string, argument: Type): Type | undefined {
    if (name === 'Awaited') return argument.kind === 'named' ? awaited(argument) : undefined;
    if (argument.kind !== 'typeof') return undefined;
    const callee = this.#calleeOf(argument.value);
    if (name === 'InstanceType') return callee?.instance;
    return name === 'ReturnType' ? returnTypeOf(argument.value, callee, this) : undefined;
  }

  #calleeOf(found: ResolvedName): Signatures | undefined {
    return found.kind === 'declared' ? this.calleeOf(found) : undefined;
  }

  #named(syntax: TypeName, context: TypeContext): Type {
    const text = syntax.path.join('.');
    const argument = syntax.from === undefined ? context.args.get(text) : undefined;
    if (argument) return argument;
    const args = syntax.args?.map((arg) => this.resolve(arg, context));
    const type = this.of(this.names.find(context.scope, syntax, 'type'), args, text);
    return type.text === ENDLESS ? { ...type, text } : type;
  }

  /** A default that cannot be worked out gets a fixed key, so that two uses which both rely on it still match. */
  #fallback(syntax: TypeSyntax, context: TypeContext): Type {
    const type = this.resolveArgument(syntax, context);
    return isCertain(type) ? type : primitive('default');
  }

  /** `Repo<Id>` is `Repo<string>` if `Id` is only another name for that. */
  #asArgument(type: Type): Type {
    const first = type.kind === 'named' ? type.declared?.declarations[0] : undefined;
    const syntax = first?.kind === 'alias' ? first.type : undefined;
    const isRecord = syntax?.kind === 'object' && syntax.members.length === 0 && syntax.keyed;
    const body = syntax?.kind === 'primitive' || isRecord ? this.bodyOf(type) : undefined;
    return body && isCertain(body) ? body : type;
  }
}

/** Where the members and parents of a declared type are written. */
export function contextOf({ declared, args }: NamedType): TypeContext | undefined {
  if (!declared) return undefined;
  const parameters = typeParametersOf(declared);
  const pairs = parameters?.map(({ name }, index) => [name, args[index] ?? primitive('any')] as const);
  return { scope: declared.scope, args: pairs ? new Map(pairs) : NO_ARGUMENTS };
}

/** Where a class and an interface share a name, either may give a type parameter its default. */
export function typeParametersOf({ declarations }: Declared): readonly TypeParameter[] | undefined {
  let found: readonly TypeParameter[] | undefined;
  for (const item of declarations) {
    const own = 'typeParameters' in item ? item.typeParameters : undefined;
    found = found?.map((one, index) => ({ ...one, fallback: one.fallback ?? own?.[index]?.fallback })) ?? own;
  }
  return found;
}

function listOf(item: Type): Type {
  const isBare = item.kind !== 'union' && item.kind !== 'intersection' && item.kind !== 'function';
  return { kind: 'list', item, key: `${item.key}[]`, text: isBare ? `${item.text}[]` : `(${item.text})[]` };
}

/** As a type argument, `readonly T[]` is not `T[]`. */
function asReadonly(type: Type, isReadonly: boolean | undefined): Type {
  return isReadonly ? { ...type, key: `readonly(${type.key})`, text: `readonly ${type.text}` } : type;
}

function memberKey(name: string, { isReadonly, isOptional }: Omit<KeyedMember, 'key'>, type: Type): string {
  return `${isReadonly ? 'readonly ' : ''}${name}${isOptional ? '?' : ''}:${type.key}`;
}
