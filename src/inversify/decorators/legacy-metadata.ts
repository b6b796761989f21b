import { isObjectLike } from '../../data/plain-data.js';
import {
  type ClassMetadata,
  type ElementMetadata,
  emittedClass,
  KINDS,
  type MemberName,
  ownMetadata,
  UnreadableMetadata,
} from './class-metadata.js';

const [PARAMETERS, PROPERTIES, INJECTABLE] = [
  'inversify:tagged',
  'inversify:tagged_props',
  'inversify:paramtypes',
];
const [POST_CONSTRUCT, PRE_DESTROY] = ['post_construct', 'pre_destroy'];
const KEYS: readonly unknown[] = [PARAMETERS, PROPERTIES, INJECTABLE, POST_CONSTRUCT, PRE_DESTROY];
/** The keys that Inversify's own decorators write for a parameter or property. Any other is a tag. */
const NOT_TAGS: readonly unknown[] = ['inject', 'multi_inject', 'name', 'named', 'optional', 'unmanaged'];

/**
 * The metadata that Inversify 6 has put on a class. It is inherited: the parameters and hooks from the nearest class
 * that has any, and the properties from all.
 */
export function readLegacyMetadata(target: object): ClassMetadata | undefined {
  const lineage = lineageOf(target);
  if (!lineage.some(hasLegacyKeys)) return undefined;
  const nearest = (key: string): unknown =>
    lineage.map((level) => ownMetadata(key, level)).find((value) => value !== undefined);
  const parameters = new Map(elementsOf(nearest(PARAMETERS), PARAMETERS));
  const properties = lineage.flatMap((level) => elementsOf(ownMetadata(PROPERTIES, level), PROPERTIES));
  // Apps mark base classes such as EventEmitter as injectable, which says nothing of the classes that extend them.
  const typed = lineage.find((level) => ownMetadata('design:paramtypes', level) !== undefined);
  const emitted = typed && hasLegacyKeys(typed) ? (ownMetadata('design:paramtypes', typed) as unknown[]) : [];
  const length = Math.max(emitted.length, ...[...parameters.keys()].map((index) => Number(index) + 1));
  const constructorArguments = Array.from({ length }, (_, index) =>
    withType(parameters.get(String(index)), emittedClass(emitted, index)),
  );
  // As in later versions, a last parameter that names nothing is left to its default.
  while (constructorArguments.length > 0 && !constructorArguments.at(-1)) constructorArguments.pop();
  const lifecycle = {
    postConstructMethodNames: methodNames(nearest(POST_CONSTRUCT), POST_CONSTRUCT),
    preDestroyMethodNames: methodNames(nearest(PRE_DESTROY), PRE_DESTROY),
  };
  const hookCount = lifecycle.postConstructMethodNames.size + lifecycle.preDestroyMethodNames.size;
  if (constructorArguments.length + properties.length + hookCount === 0) return undefined;
  const isNearest = ([name]: [MemberName, unknown], index: number): boolean =>
    properties.findIndex(([other]) => other === name) === index;
  return { constructorArguments, properties: new Map(properties.filter(isNearest)), lifecycle };
}

function lineageOf(target: object): object[] {
  const lineage: object[] = [];
  for (let level: unknown = target; typeof level === 'function' && 'prototype' in level;) {
    lineage.push(level);
    level = Object.getPrototypeOf(level);
  }
  return lineage;
}

function hasLegacyKeys(level: object): boolean {
  const keys: unknown[] = (Reflect as Partial<typeof Reflect>).getOwnMetadataKeys?.(level) ?? [];
  return keys.some((key) => KEYS.includes(key));
}

function elementsOf(record: unknown, key: string): [MemberName, ElementMetadata][] {
  if (record === undefined) return [];
  if (!isObjectLike(record)) throw new UnreadableMetadata(key);
  return Reflect.ownKeys(record).map((name) => {
    const pairs = record[name];
    if (!Array.isArray(pairs) || !pairs.every(isPair)) throw new UnreadableMetadata(key);
    return [name, toElement(new Map(pairs.map((pair) => [pair.key, pair.value])))];
  });
}

function isPair(pair: unknown): pair is { key: MemberName; value: unknown } {
  return isObjectLike(pair) && 'key' in pair && 'value' in pair;
}

function toElement(pairs: Map<MemberName, unknown>): ElementMetadata {
  if (pairs.has('unmanaged')) return { kind: KINDS.unmanaged };
  const rest = {
    name: pairs.get('named') as ElementMetadata['name'],
    optional: pairs.has('optional'),
    tags: new Map([...pairs].filter(([key]) => !NOT_TAGS.includes(key))),
  };
  if (pairs.has('inject')) return { ...rest, kind: KINDS.single, value: pairs.get('inject') };
  if (pairs.has('multi_inject')) return { ...rest, kind: KINDS.multiple, value: pairs.get('multi_inject') };
  return { ...rest, kind: KINDS.unknown };
}

function withType(element: ElementMetadata | undefined, type: unknown): ElementMetadata | undefined {
  if (!type || (element && element.kind !== KINDS.unknown)) return element;
  return { optional: false, tags: new Map(), ...element, kind: KINDS.single, value: type };
}

function methodNames(pair: unknown, key: string): Set<MemberName> {
  if (pair !== undefined && !isPair(pair)) throw new UnreadableMetadata(key);
  return new Set(pair ? [pair.value as MemberName] : []);
}
