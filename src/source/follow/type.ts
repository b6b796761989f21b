import type { MemberSyntax, SignatureSyntax } from '../summary/summary.js';
import type { Declared } from './names.js';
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
        /** A type parameter that nothing fills. */
        | { kind: 'open' }
        /** It cannot be followed. `why` is a clause, and `name` what it was called, if it has one.
         * `mapped` is the `T` of `Readonly<T>` and the like, and `adds` the members that a mixin's `.d.ts` shows. */
        | { kind: 'unknown'; why: string; name?: string; mapped?: Type; adds?: readonly string[] }
      ));

const UNKNOWN_KEY = '\0';
const WILDCARDS = new Set(['any', 'unknown', 'never']);

export function primitive(text: string): Type {
  return { kind: 'primitive', key: text, text };
}

export function unknown(text: string, why: string, name?: string): Type {
  return { kind: 'unknown', key: UNKNOWN_KEY, text, why, name };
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
  return partsOf(type).map(unknownPartOf).find(Boolean);
}

/** Whether all of it could be followed, so that its `key` tells it from every other type. */
export function isCertain({ key }: Type): boolean {
  return !key.includes(UNKNOWN_KEY);
}

/** Whether types with other keys may be the same as this one. */
export function hasWildcard({ args }: NamedType): boolean {
  return args.some((arg) => WILDCARDS.has(arg.key) || (arg.kind === 'named' && hasWildcard(arg)));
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
    return WILDCARDS.has(arg.key) || (other !== undefined && isSame(arg, other));
  });
  return results.includes(false) ? false : !results.includes(undefined) || undefined;
}

/** The `T` of a global such as `Promise<T>`. */
export function argumentOf(type: Type | undefined, ...names: string[]): Type | undefined {
  const isOne = type?.kind === 'named' && type.from === 'global' && names.includes(type.name);
  return isOne ? type.args[0] : undefined;
}
