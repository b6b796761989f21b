import type { ServiceIdentifier } from 'inversify';
import { isObjectLike } from '../../data/plain-data.js';
import {
  type ElementMetadata,
  emittedClass,
  KINDS,
  type MemberName,
  ownMetadata,
  readClassMetadata,
} from './class-metadata.js';
import { readLegacyMetadata } from './legacy-metadata.js';
import type { ExternalRequest } from '../user-bindings.js';

/** One constructor parameter or property that a decorator asks for. */
export interface Injection extends ExternalRequest {
  optional: boolean;
}

export interface Decorated {
  /** `undefined` is an `@unmanaged` parameter, and `'unknown'` one that names no id. */
  parameters: (Injection | 'unknown' | undefined)[];
  properties: [name: MemberName, injection: Injection | 'unknown' | undefined][];
  postConstruct: MemberName[];
  preDestroy: MemberName[];
}

/** What the decorators of Inversify 6, 7 or 8 say of a class, if it has any. It runs each `LazyServiceIdentifier`, and may throw. */
export function readDecorators(target: object): Decorated | undefined {
  const metadata = readClassMetadata(target) ?? readLegacyMetadata(target);
  return (
    metadata && {
      parameters: Array.from(metadata.constructorArguments, (element, index) =>
        toInjection(withEmittedType(element, target, index)),
      ),
      properties: [...metadata.properties].map(([name, element]) => [name, toInjection(element)]),
      postConstruct: [...metadata.lifecycle.postConstructMethodNames],
      preDestroy: [...metadata.lifecycle.preDestroyMethodNames],
    }
  );
}

/** `@injectable()` takes the emitted type only for a parameter with no decorator, so not for `@optional()` alone. */
function withEmittedType(
  element: ElementMetadata | undefined,
  target: object,
  index: number,
): ElementMetadata | undefined {
  if (element && element.kind !== KINDS.unknown) return element;
  const type = emittedClass(ownMetadata('design:paramtypes', target), index);
  return type ? { ...element, kind: KINDS.single, value: type } : element;
}

function toInjection(element: ElementMetadata | undefined): Injection | 'unknown' | undefined {
  if (element?.kind === KINDS.unmanaged) return undefined;
  const serviceIdentifier = unwrap(element?.value);
  if (!element || serviceIdentifier === undefined) return 'unknown';
  const { kind, optional = false, name, chained, tags = new Map<string, unknown>() } = element;
  return {
    serviceIdentifier,
    isMultiple: kind === KINDS.multiple,
    chained,
    optional,
    name,
    tags: [...tags].map(([key, value]) => ({ key, value })),
  };
}

/** Each version has a `LazyServiceIdentifier` class of its own, so it is known by its method. */
function unwrap(id: unknown): ServiceIdentifier | undefined {
  const isLazy = typeof id === 'object' && isObjectLike(id) && typeof id.unwrap === 'function';
  return (isLazy ? (id as { unwrap(): unknown }).unwrap() : id) as ServiceIdentifier | undefined;
}
