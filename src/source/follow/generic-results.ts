// What a generic class or factory gives, when the config does not say which type arguments it is called with.
import type { Callee } from './callees.js';
import { awaited, type Type, unknownPartOf } from './type.js';
import type { Types } from './types.js';

/** The instance or the return type, with every type parameter left open. It is `undefined` if there are none. */
export function openResultOf({ instance, overloads }: Callee, types: Types): Type | undefined {
  if (instance)
    return instance.declared && instance.args.length > 0 ? types.openOf(instance.declared) : undefined;
  if (!overloads.some(({ syntax }) => syntax.typeParameters)) return undefined;
  const [first, ...others] = overloads.map(
    ({ syntax: { returns, typeParameters }, context }) =>
      returns && awaited(types.resolve(returns, types.leaveOpen(typeParameters, context))),
  );
  return others.every((other) => other?.key === first?.key) ? first : undefined;
}

/**
 * The types that a generic factory returns, as people write them: with no arguments, so with their own defaults.
 * `knex()` returns `Knex<TRecord, TResult>`, and a parameter asks for `Knex`.
 */
export function resultsWithDefaults(callee: Callee, types: Types): Type[] {
  const result = openResultOf(callee, types);
  return (result?.kind === 'intersection' ? result.members : result ? [result] : []).flatMap((part) => {
    const isOpen = part.kind === 'named' && part.args.every((arg) => unknownPartOf(arg)?.kind === 'open');
    const plain = isOpen && part.declared && part.args.length > 0 ? types.of(part.declared) : undefined;
    return plain && !unknownPartOf(plain) ? plain : [];
  });
}
