import { isSecretKey } from '../../errors/secrets.js';
import { isScalar } from '../../plan/value.js';
import type { Linked, ServiceNode } from '../../wiring/wiring.js';
import { argumentsOf, lookupType, unfold } from './linked-values.js';
import { propertyKey, quote } from './syntax.js';
import type { TypeWriter } from './type-writer.js';

const WORD = /^[A-Za-z][\w-]{0,19}$/;

/** A function of type `type`, to be called as the target is: a member has its owner as `this`. */
export function calleeOf(types: TypeWriter, node: ServiceNode, type: string): string {
  return `of<On<${types.target(node, 1) ?? 'unknown'}, ${type}>>().$call`;
}

/**
 * A call of the target on one line, for its type alone: only a call picks an overload and infers type arguments.
 * Of the config's values it keeps what can do that, which is booleans and single words, unless they are
 * `withheld` or under a key such as `password`.
 */
export function sampleCall(
  types: TypeWriter,
  node: ServiceNode,
  target: string,
  withheld?: ReadonlySet<string>,
): string {
  const sample = (written: Linked, isNested: boolean, isSecret: boolean): string => {
    const value = unfold(written);
    if (typeof value === 'string' && WORD.test(value) && !isSecret && !withheld?.has(value))
      return quote(value);
    if (value === null || value === undefined || typeof value === 'boolean') return String(value);
    if (typeof value === 'number') return 'of<number>()';
    if (Array.isArray(value)) return `[${value.map((item) => sample(item, true, isSecret)).join(', ')}]`;
    // An option's text may have to be one of a few words, which a `string` is not.
    if (isScalar(value) || value.kind === 'unknown') {
      const type = isScalar(value) ? types.value(value, node, false) : (lookupType(value) ?? 'unknown');
      return type === 'unknown' || (isNested && type.startsWith('string')) ? 'of<any>()' : `of<${type}>()`;
    }
    if (value.kind === 'map') {
      const entries = Object.entries(value.entries).map(
        ([key, item]) => `${propertyKey(key)}: ${sample(item, true, isSecret || isSecretKey(key))}`,
      );
      return `{ ${entries.join(', ')} }`;
    }
    // The container and lazy references may lead back to this service, whose type is not known yet.
    const isBuiltFirst = value.kind === 'dependency' && node.injected[value.index]?.to.origin !== 'container';
    return isBuiltFirst ? `of<Known<${types.value(value, node)}>>()` : 'of<any>()';
  };
  const list = argumentsOf(node.definition.args)?.map((arg) => sample(arg, false, false));
  return `${calleeOf(types, node, `When<${target}, 'factory'>`)}(${list?.join(', ') ?? '...of<any>()'})`;
}
