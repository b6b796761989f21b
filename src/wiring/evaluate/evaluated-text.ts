import { copyData } from '../../data/plain-data.js';
import type { Evaluated } from '../../plan/plan.js';
import { type Cast, type LeafOf, shapeToData, someLeaf } from '../../plan/value.js';

export interface Text {
  text: string;
  /** Some of it came from a variable, a file or a resolver. */
  secret: boolean;
}

export function fromText(text: Text | undefined, otherwise: Evaluated): Evaluated {
  if (!text) return otherwise;
  return text.secret ? { kind: 'literal', value: text.text, secret: true } : text.text;
}

export function isUnknown(value: Evaluated): boolean {
  return someLeaf<LeafOf<Evaluated>>(value, (leaf) => leaf.kind === 'unknown');
}

export function holdsSecret(value: Evaluated): boolean {
  return someLeaf<LeafOf<Evaluated>>(value, (leaf) => leaf.kind === 'literal' && leaf.secret === true);
}

/** The data that `value` is, or `undefined` if it holds a reference or something unknown. */
export function dataOf(value: Evaluated): { data: unknown } | undefined {
  if (someLeaf<LeafOf<Evaluated>>(value, (leaf) => leaf.kind !== 'literal')) return undefined;
  return {
    data: shapeToData<LeafOf<Evaluated>>(value, (leaf) => leaf.kind === 'literal' && copyData(leaf.value)),
  };
}

/** How `value` reads inside text. In a default that is cast to JSON or a list, data is written that way. */
export function textOf(value: Evaluated, cast?: Cast): string | undefined {
  const { data } = dataOf(value) ?? {};
  if (typeof data === 'string') return data;
  if (typeof data === 'number' || typeof data === 'boolean' || typeof data === 'bigint') return String(data);
  if (cast === 'list' && Array.isArray(data)) return data.join(',');
  return cast === 'json' && data !== undefined ? JSON.stringify(data) : undefined;
}
