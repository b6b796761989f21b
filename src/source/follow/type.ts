import { type MemberSyntax, type SignatureSyntax, TYPE_OF_VALUE } from '../summary/summary.js';
import type { Declared, ResolvedName } from './names.js';
import type { SourceScope } from './scope.js';

/** Where a type is written, and what the type parameters stand for there. */
export interface TypeContext {
  scope: SourceScope;
  args: ReadonlyMap<string, Type>;
}

interface Described {
  /** Equal for types that are the same by declaration. */
  key: string;
  /** For messages. */
  text: string;
}

/** A class, an interface, an enum, a type from outside, or an alias that is more than another name. */
export interface NamedType extends Described {
  kind: 'named';
  /** The declaration, whatever the type arguments. */
  id: string;
  name: string;
  args: readonly Type[];
  declared?: Declared;
  /** For one from outside: its package, its built-in, or `global`. */
  from?: string;
  /** Its package is not installed. */
  isMissing?: true;
  /** Set for `ReturnType<typeof f>`. It has the return type of `f`, if `f` declares one. */
  returned?: { declared?: Type };
}

/** A type whose names have been followed to their declarations. */
export type Type =
  | NamedType
  | (Described &
      (
        | { kind: 'primitive' }
        | { kind: 'list'; item: Type }
        | { kind: 'union' | 'intersection' | 'tuple'; members: readonly Type[] }
        | { kind: 'function'; signature: SignatureSyntax; context: TypeContext }
        | { kind: 'object'; members: readonly MemberSyntax[]; context: TypeContext }
        /** `typeof x`. It is compared by the declaration of `x`, and what it stands for is not worked out. */
        | { kind: 'typeof'; value: ResolvedName }
        /** A type parameter that nothing fills. */
        | { kind: 'open'; constraint?: () => Type }
      ))
  | UnknownType;

/** A type that cannot be followed to a declaration. */
export interface UnknownType extends Described {
  kind: 'unknown';
  /** The reason, worded to follow a colon. */
  why: string;
  /** What the source calls it, if it has a name. */
  name?: string;
  /** It is a mapped type, as in `{ [K in keyof T]: … }`. */
  isMapped?: boolean;
  /** For a mixin, the members that its `.d.ts` shows. */
  adds?: readonly string[];
}

const UNKNOWN_KEY = '\0';
const WILDCARDS = new Set(['any', 'unknown', 'never']);

export function primitive(text: string): Type {
  return { kind: 'primitive', key: text, text };
}

export function unknown(text: string, why: string, name?: string): UnknownType {
  return { kind: 'unknown', key: UNKNOWN_KEY, text, why, name };
}

/** Only the first `shown` arguments were written, so only those appear in messages. */
export function named(id: string, name: string, args: readonly Type[], shown = args.length): NamedType {
  const key = args.length > 0 ? `${id}<${args.map((arg) => arg.key).join()}>` : id;
  const texts = args.slice(0, shown).map((arg) => arg.text);
  return { kind: 'named', id, name, args, key, text: shown > 0 ? `${name}<${texts.join(', ')}>` : name };
}

export function combine(kind: 'union' | 'intersection' | 'tuple', members: readonly Type[]): Type {
  const keys = members.map(({ key }) => key);
  const texts = members.map(({ text }) => text);
  if (kind === 'tuple') return { kind, members, key: `[${keys.join()}]`, text: `[${texts.join(', ')}]` };
  const sign = kind === 'union' ? ' | ' : ' & ';
  return { kind, members, key: `(${keys.sort().join(sign)})`, text: texts.join(sign) };
}

/** The union of `members`, or the only one. */
export function unionOf(members: readonly Type[]): Type {
  return members.length === 1 && members[0] ? members[0] : combine('union', members);
}

/** `T` for a promise of it, and for `T | Promise<T>`. */
export function awaited(type: Type): Type {
  if (type.kind !== 'union') return argumentOf(type, 'Promise', 'PromiseLike') ?? type;
  return unionOf([...new Map(type.members.map(awaited).map((one) => [one.key, one])).values()]);
}

/** The `T` of `Pick<T, K>`, `Omit<T, K>`, `Partial<T>`, `Required<T>` or `Readonly<T>`. */
export function mappedFrom(type: Type | undefined): Type | undefined {
  return argumentOf(type, 'Pick', 'Omit', 'Partial', 'Required', 'Readonly');
}

/** As a type argument of a parameter, `any`, `unknown` and `never` take every type. */
export function isWildcard({ key }: Type): boolean {
  return WILDCARDS.has(key);
}

/** The types that a type is made of, as far as they are written out. */
export function partsOf(type: Type): readonly Type[] {
  if (type.kind === 'named') return type.args;
  if (type.kind === 'list') return [type.item];
  return type.kind === 'union' || type.kind === 'intersection' || type.kind === 'tuple' ? type.members : [];
}

/** The first part of a type, or the type itself, that is not known. */
export function unknownPartOf(type: Type): (Type & { kind: 'unknown' | 'open' }) | undefined {
  if (type.kind === 'unknown' || type.kind === 'open') return type;
  const parts = partsOf(type);
  return parts.length === 0 ? undefined : parts.map(unknownPartOf).find(Boolean);
}

/** Why the source does not show what a type stands for, worded to follow a colon. It may still have a `key`. */
export function whyUnreadable(type: Type): string | undefined {
  if (type.kind === 'unknown') return type.why;
  if (type.kind === 'typeof') return `it is ${TYPE_OF_VALUE}`;
  const isUndeclared = type.kind === 'named' && type.returned && !type.returned.declared;
  return isUndeclared ? 'that function declares no return type' : undefined;
}

/** Whether all of it could be followed, so that its `key` tells it from every other type. */
export function isCertain({ key }: Type): boolean {
  return !key.includes(UNKNOWN_KEY);
}

/** Whether types with other keys may be the same as this one. */
export function hasWildcard({ args }: NamedType): boolean {
  return args.some((arg) => isWildcard(arg) || (arg.kind === 'named' && hasWildcard(arg)));
}

/**
 * Whether `offered` is `wanted`, or `undefined` if a part that cannot be followed would decide.
 * As a type argument of `wanted`, `any`, `unknown` and `never` take every type.
 */
export function isSame(wanted: Type, offered: Type): boolean | undefined {
  if (offered.kind === 'unknown') return undefined;
  if (wanted.kind !== offered.kind) return false;
  if (wanted.kind !== 'named' || offered.kind !== 'named')
    return isCertain(offered) ? wanted.key === offered.key : undefined;
  if (wanted.id !== offered.id) return false;
  // Of a type from outside, the defaults of the parameters are not known.
  if (wanted.args.length < offered.args.length) return false;
  const results = wanted.args.map((arg, index) => {
    const other = offered.args[index];
    return isWildcard(arg) || (other !== undefined && isSame(arg, other));
  });
  return results.includes(false) ? false : !results.includes(undefined) || undefined;
}

/** The `T` of a global such as `Promise<T>`. */
export function argumentOf(type: Type | undefined, ...names: string[]): Type | undefined {
  const isOne = type?.kind === 'named' && type.from === 'global' && names.includes(type.name);
  return isOne ? type.args[0] : undefined;
}
