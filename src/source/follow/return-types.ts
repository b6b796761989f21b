// `ReturnType<typeof f>` is how people name what a factory makes when they have not written that type out.
import { builtInResult } from './built-ins.js';
import type { SignatureSyntax, TypeSyntax } from '../summary/summary.js';
import { identityOf, labelOf, type ResolvedName } from './names.js';
import { argumentOf, awaited, named, type NamedType, type Type, type TypeContext } from './type.js';

/** What the source shows of a class or a function, as far as its result depends on it. */
export interface Signatures {
  kind: 'class' | 'function' | 'value';
  overloads: readonly { syntax: SignatureSyntax; context: TypeContext }[];
  instance?: NamedType;
}

/** The part of `Types` that is needed here. `Types` itself calls this file. */
interface TypeResolver {
  resolve(syntax: TypeSyntax, context: TypeContext): Type;
  of(found: ResolvedName, args?: readonly Type[]): Type;
}

/**
 * The type that stands for whatever the function `factory` returns, once that is awaited. It is identified by the
 * function's declaration, so it can be compared even if the function declares no return type.
 */
export function resultTypeOf(factory: Exclude<ResolvedName, { kind: 'lost' }>, declared?: Type): NamedType {
  const label = factory.kind === 'declared' ? labelOf(factory) : factory.path.join('.');
  const type = named(`ReturnType<${identityOf(factory)}>`, `ReturnType<typeof ${label}>`, []);
  return { ...type, returned: { declared } };
}

/** What `ReturnType<typeof factory>` means. `callee` is what the source shows of `factory`. */
export function returnTypeOf(
  factory: ResolvedName,
  callee: Signatures | undefined,
  types: TypeResolver,
): Type | undefined {
  if (factory.kind === 'lost' || callee?.kind === 'class') return undefined;
  const builtIn = builtInResult(factory);
  if (builtIn) return types.of(builtIn);

  // TypeScript takes the last overload.
  const { syntax, context } = callee?.overloads.at(-1) ?? {};
  const returns = syntax?.returns && context && types.resolve(syntax.returns, context);
  const value = returns && awaited(returns);
  const isPlain = isPlainFunction(callee) && (value?.kind === 'named' || value?.kind === 'primitive');
  const result = isPlain ? value : resultTypeOf(factory, value);
  const isPromise = returns ? argumentOf(returns, 'Promise', 'PromiseLike') : syntax?.isAsync;
  return isPromise ? types.of({ kind: 'outside', from: 'global', path: ['Promise'] }, [result]) : result;
}

/** It has one signature and no type parameter, so every call of it returns the same type. */
export function isPlainFunction(callee: Signatures | undefined): boolean {
  const [only, other] = callee?.kind === 'function' ? callee.overloads : [];
  return only !== undefined && !other && !only.syntax.typeParameters;
}
