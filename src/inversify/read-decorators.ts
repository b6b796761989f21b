import type { ServiceIdentifier } from 'inversify';
import type { ExternalRequest } from './user-bindings.js';

/** One constructor parameter or property that a decorator asks for. */
export interface Injection extends ExternalRequest {
  optional: boolean;
}

export interface Decorated {
  /** `undefined` is an `@unmanaged` parameter, and `'unknown'` one that names no id. */
  parameters: (Injection | 'unknown' | undefined)[];
  properties: [name: string | symbol, injection: Injection | 'unknown' | undefined][];
  postConstruct: string[];
  preDestroy: string[];
}

// Inversify exports no reader for what its decorators write, so this is the format of @inversifyjs/core.
const METADATA_KEY = '@inversifyjs/core/classMetadataReflectKey';
const LAZY_MARK = Symbol.for('@inversifyjs/common/islazyServiceIdentifier');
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
const [MULTIPLE, SINGLE, UNMANAGED] = [0, 1, 2];

interface ElementMetadata {
  kind: number;
  value?: ServiceIdentifier | { unwrap(): ServiceIdentifier };
  optional?: boolean;
  chained?: boolean;
  name?: string | number | symbol;
  tags?: Map<string | number | symbol, unknown>;
}

interface ClassMetadata {
  constructorArguments: (ElementMetadata | undefined)[];
  properties: Map<string | symbol, ElementMetadata>;
  lifecycle: { postConstructMethodNames: Set<string>; preDestroyMethodNames: Set<string> };
}

// A class can have metadata only once Inversify has loaded reflect-metadata, so this need not load it.
function ownMetadata(key: string, target: object): unknown {
  return (Reflect as Partial<typeof Reflect>).getOwnMetadata?.(key, target);
}

/** What Inversify's decorators say of a class, if it has any. */
export function readDecorators(target: object): Decorated | undefined {
  const metadata = ownMetadata(METADATA_KEY, target) as ClassMetadata | undefined;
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
  if (element && (element.kind === UNMANAGED || 'value' in element)) return element;
  const type = (ownMetadata('design:paramtypes', target) as unknown[] | undefined)?.[index];
  const isClass = typeof type === 'function' && !NOT_CLASSES.includes(type);
  return isClass ? { ...element, kind: SINGLE, value: type as ServiceIdentifier } : element;
}

function toInjection(element: ElementMetadata | undefined): Injection | 'unknown' | undefined {
  if (element?.kind === UNMANAGED) return undefined;
  if (element?.value === undefined || (element.kind !== SINGLE && element.kind !== MULTIPLE))
    return 'unknown';
  const { value, kind, optional = false, name, chained, tags = new Map<string, unknown>() } = element;
  const isLazy = typeof value === 'object' && LAZY_MARK in value;
  return {
    serviceIdentifier: isLazy ? value.unwrap() : (value as ServiceIdentifier),
    isMultiple: kind === MULTIPLE,
    chained,
    optional,
    name,
    tags: [...tags].map(([key, tagValue]) => ({ key, value: tagValue })),
  };
}
