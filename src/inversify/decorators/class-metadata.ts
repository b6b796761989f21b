import { types } from 'node:util';
import type { ServiceIdentifier } from 'inversify';
import { isObjectLike } from '../../data/plain-data.js';

// Inversify exports no reader for what its decorators write, so this is the format of @inversifyjs/core.
export const METADATA_KEY = '@inversifyjs/core/classMetadataReflectKey';
export const KINDS = { multiple: 0, single: 1, unmanaged: 2, unknown: 32 } as const;

export type MemberName = string | symbol;

export interface ElementMetadata {
  kind: number;
  value?: unknown;
  optional?: boolean;
  chained?: boolean;
  name?: string | number | symbol;
  tags?: Map<string | number | symbol, unknown>;
}

/** What the decorators of Inversify 8 say of a class. Those of 6 and 7 are brought to this shape. */
export interface ClassMetadata {
  constructorArguments: (ElementMetadata | undefined)[];
  properties: Map<MemberName, ElementMetadata>;
  lifecycle: { postConstructMethodNames: Set<MemberName>; preDestroyMethodNames: Set<MemberName> };
}

/** Its message finishes a sentence about the class. */
export class UnreadableMetadata extends Error {
  constructor(part: string) {
    super(
      `has Inversify metadata of an unknown shape: its "${part}" is not as Inversify 6, 7 or 8 writes it`,
    );
  }
}

/** What TypeScript emits for primitives, interfaces, unions and the like. */
const NOT_CLASSES: readonly unknown[] = [
  Array,
  BigInt,
  Boolean,
  Function,
  Number,
  Object,
  Promise,
  String,
  Symbol,
];

// A class can have metadata only once something has loaded reflect-metadata, so this need not load it.
export function ownMetadata(key: string, target: object): unknown {
  return (Reflect as Partial<typeof Reflect>).getOwnMetadata?.(key, target);
}

/** The class that TypeScript emitted as a parameter's type, from a list of `design:paramtypes`. */
export function emittedClass(emitted: unknown, index: number): ServiceIdentifier | undefined {
  const type: unknown = Array.isArray(emitted) ? emitted[index] : undefined;
  return typeof type === 'function' && !NOT_CLASSES.includes(type) ? (type as ServiceIdentifier) : undefined;
}

/** The metadata that Inversify 7 or 8 has put on this very class. */
export function readClassMetadata(target: object): ClassMetadata | undefined {
  const metadata = ownMetadata(METADATA_KEY, target);
  if (metadata === undefined) return undefined;
  const { constructorArguments, properties, lifecycle } = Object(metadata) as Record<string, unknown>;
  if (!Array.isArray(constructorArguments) || !constructorArguments.every((one) => !one || isElement(one)))
    throw new UnreadableMetadata('constructorArguments');
  // Under Jest, a Map or a Set may come from another realm.
  if (!types.isMap(properties) || ![...properties.values()].every(isElement))
    throw new UnreadableMetadata('properties');
  return {
    ...(metadata as ClassMetadata),
    lifecycle: {
      ...(lifecycle as object),
      postConstructMethodNames: methodNames(lifecycle, 'postConstructMethodName'),
      preDestroyMethodNames: methodNames(lifecycle, 'preDestroyMethodName'),
    },
  };
}

function isElement(element: unknown): boolean {
  if (!isObjectLike(element) || !Object.values<unknown>(KINDS).includes(element.kind)) return false;
  if (element.kind === KINDS.unmanaged) return true;
  return types.isMap(element.tags) && (element.kind === KINDS.unknown || 'value' in element);
}

/** Early releases of Inversify 7 have room for one name, and later ones for a set of them. */
function methodNames(lifecycle: unknown, key: string): Set<MemberName> {
  const { [key]: one, [`${key}s`]: several } = Object(lifecycle) as Record<string, unknown>;
  if (types.isSet(several)) return several as Set<MemberName>;
  if (!(key in Object(lifecycle))) throw new UnreadableMetadata('lifecycle');
  return new Set(one === undefined ? [] : [one as MemberName]);
}
