import type { SignatureSyntax, TypeName, TypeParameter, TypeSyntax } from '../summary/summary.js';
import { type Declared, type ResolvedName, identityOf, labelOf, type NameResolver } from './names.js';
import { type TypeContext, isCertain, type NamedType, primitive, type Type, unknown } from './type.js';

const LISTS = new Set(['Array', 'ReadonlyArray']);
/** The language's own types that stand for another, which only a compiler could work out. */
const COMPUTED = new Map([
  ...['Pick', 'Omit', 'Required', 'Readonly'].map((name) => [name, 'a mapped type'] as const),
  ...[
    'Exclude',
    'Extract',
    'NonNullable',
    'Awaited',
    'ReturnType',
    'InstanceType',
    'Parameters',
    'ConstructorParameters',
  ].map((name) => [name, 'a conditional type'] as const),
]);
/** These describe data, so two aliases of one are two types. */
const SHAPES = new Set(['Partial', 'Record']);
const NO_ARGUMENTS: ReadonlyMap<string, Type> = new Map();
const ENDLESS = '…';
const DEEPEST = 100;
const MOST_STEPS = 20_000;
const LONGEST_KEY = 20_000;

/** Turns types as they are written into types that can be compared. */
export class Types {
  #depth = 0;
  #steps = 0;

  constructor(private readonly names: NameResolver) {}

  resolve(syntax: TypeSyntax, context: TypeContext): Type {
    if (this.#depth === 0) this.#steps = 0;
    const isEndless = this.#depth >= DEEPEST || ++this.#steps > MOST_STEPS;
    this.#depth++;
    const type = isEndless ? undefined : this.#resolve(syntax, context);
    this.#depth--;
    if (type && type.key.length <= LONGEST_KEY) return type;
    return unknown(ENDLESS, 'its aliases form a loop, or grow without end');
  }

  /** The type that a declaration is, with these arguments. A plain alias is the type that it names. */
  of(found: ResolvedName, written: readonly Type[] = [], text = ''): Type {
    if (found.kind === 'lost') return unknown(text, found.why, text.split('.').at(-1));
    const args = written.map((arg) => this.#asArgument(arg));
    if (found.kind === 'outside') return outsideType(found, args, text);

    const { problem } = found.scope;
    if (problem && found.declarations[0]?.kind !== 'class') return unknown(text, problem, found.name);
    const filled = [
      ...this.fill(typeParametersOf(found), args, { ...found, args: NO_ARGUMENTS }).args.values(),
    ];
    const type = named(identityOf(found), labelOf(found), filled, written.length, { declared: found });
    const [first] = found.declarations;
    const other = first?.kind === 'alias' && first.type.kind === 'name' ? this.bodyOf(type) : undefined;
    if (other?.kind === 'named') return other.from === 'global' && SHAPES.has(other.name) ? type : other;
    // An alias of a type parameter is its argument, and an alias of what is lost is lost.
    const isPassedOn =
      other && (filled.includes(other) || (other.kind === 'unknown' && !COMPUTED.has(other.name ?? '')));
    return isPassedOn ? other : type;
  }

  /** What an alias stands for. */
  bodyOf(type: Type): Type | undefined {
    const first = type.kind === 'named' ? type.declared?.declarations[0] : undefined;
    const context = type.kind === 'named' && first?.kind === 'alias' && contextOf(type);
    return context ? this.resolve(first.type, context) : undefined;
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
    for (const [index, { name, fallback }] of parameters.entries()) {
      const type = args[index] ?? (fallback && this.#fallback(fallback, context));
      filled.set(name, type ?? { kind: 'open', key: '*', text: name });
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
        return unknown(syntax.text, `it is ${syntax.what}`);
      case 'list':
        return listOf(inner(syntax.item));
      case 'function': {
        const { signature } = syntax;
        const where = this.within(signature, context);
        const parameters = signature.parameters.map(({ type }) => inner(type, where));
        const returns = inner(signature.returns, where);
        const key = `(${parameters.map((type) => type.key).join()})=>${returns.key}`;
        const text = `(${parameters.length > 0 ? '…' : ''}) => ${returns.text}`;
        return { kind: 'function', key, text, signature, context };
      }
      case 'object': {
        const { members } = syntax;
        const keys = members.map(
          ({ name, isOptional, type }) => `${name}${isOptional ? '?' : ''}:${inner(type).key}`,
        );
        const text = `{ ${members.map(({ name }) => name).join(', ')} }`;
        return { kind: 'object', key: `{${keys.sort().join()}}`, text, members, context };
      }
      default:
        return combine(
          syntax.kind,
          syntax.members.map((member) => inner(member)),
        );
    }
  }

  #named(syntax: TypeName, context: TypeContext): Type {
    const text = syntax.path.join('.');
    const argument = syntax.from === undefined ? context.args.get(text) : undefined;
    if (argument) return argument;
    const args = syntax.args?.map((arg) => this.resolve(arg, context));
    const type = this.of(this.names.find(context.scope, syntax, 'type'), args, text);
    return type.text === ENDLESS ? { ...type, text } : type;
  }

  /** A default that cannot be worked out is still the same wherever the arguments before it are. */
  #fallback(syntax: TypeSyntax, context: TypeContext): Type {
    const type = this.#asArgument(this.resolve(syntax, context));
    return isCertain(type) ? type : primitive('default');
  }

  /** `Repo<Id>` is `Repo<string>` if `Id` is only another name for that. */
  #asArgument(type: Type): Type {
    const first = type.kind === 'named' ? type.declared?.declarations[0] : undefined;
    return first?.kind === 'alias' && first.type.kind === 'primitive' ? primitive(first.type.text) : type;
  }
}

/** Where the members and parents of a declared type are written. */
export function contextOf({ declared, args }: NamedType): TypeContext | undefined {
  if (!declared) return undefined;
  const parameters = typeParametersOf(declared);
  const pairs = parameters?.map(({ name }, index) => [name, args[index] ?? primitive('any')] as const);
  return { scope: declared.scope, args: pairs ? new Map(pairs) : NO_ARGUMENTS };
}

function typeParametersOf({ declarations }: Declared): readonly TypeParameter[] | undefined {
  for (const item of declarations)
    if ('typeParameters' in item && item.typeParameters) return item.typeParameters;
  return undefined;
}

export function combine(kind: 'union' | 'intersection' | 'tuple', members: readonly Type[]): Type {
  const keys = members.map(({ key }) => key);
  const texts = members.map(({ text }) => text);
  if (kind === 'tuple') return { kind, members, key: `[${keys.join()}]`, text: `[${texts.join(', ')}]` };
  const sign = kind === 'union' ? ' | ' : ' & ';
  return { kind, members, key: `(${keys.sort().join(sign)})`, text: texts.join(sign) };
}

function listOf(item: Type): Type {
  const isBare = item.kind !== 'union' && item.kind !== 'intersection' && item.kind !== 'function';
  return { kind: 'list', item, key: `${item.key}[]`, text: isBare ? `${item.text}[]` : `(${item.text})[]` };
}

function outsideType(found: ResolvedName & { kind: 'outside' }, args: readonly Type[], text: string): Type {
  const { from, path, isMissing } = found;
  const name = path.join('.');
  const type = named(identityOf(found), name === 'default' ? text || from : name, args, args.length, {
    from,
    isMissing,
  });
  if (from !== 'global') return type;
  if (LISTS.has(name) && args[0]) return listOf(args[0]);
  const what = COMPUTED.get(name);
  if (what === undefined) return type;
  return {
    ...unknown(type.text, `it is ${what}`, name),
    ...(what === 'a mapped type' && { mapped: args[0] }),
  };
}

/** The first `shown` arguments are the ones that were written. */
function named(
  id: string,
  name: string,
  args: readonly Type[],
  shown: number,
  origin: Pick<NamedType, 'declared' | 'from' | 'isMissing'>,
): NamedType {
  const key = args.length > 0 ? `${id}<${args.map((arg) => arg.key).join()}>` : id;
  const texts = args.slice(0, shown).map((arg) => arg.text);
  return {
    kind: 'named',
    id,
    name,
    args,
    key,
    text: shown > 0 ? `${name}<${texts.join(', ')}>` : name,
    ...origin,
  };
}
