import 'reflect-metadata/lite';
import { isObjectLike } from '../data/plain-data.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { checkOptions } from '../errors/check-options.js';
import { BOOLEAN } from '../targets/option-rules.js';

export interface LoadConfig {
  /** Lower comes first. Whatever has no order comes last. */
  order?: number;
  /** `false` leaves it out. */
  load?: boolean;
}

/** A standard decorator, a legacy decorator, and a wrapper that gives back what it was given. */
export interface LoadMark {
  <Marked extends object>(value: Marked, context?: DecoratorContext): Marked;
  (value: undefined, context: ClassFieldDecoratorContext): void;
  (owner: object, key: string | symbol, descriptor?: PropertyDescriptor): void;
}

// A string and not a symbol, so that two copies of the package read each other's marks.
const KEY = 'wirefile:load-config';

const RULES = { order: ['a number', Number.isFinite], load: BOOLEAN } as const;

/** Marks a class, function or method to be loaded, to be left out, or to come at a certain place. */
export function loadConfig(config: LoadConfig = {}): LoadMark {
  if (typeof config === 'function') {
    throw new WirefileError('bad-value', 'Call loadConfig first: @loadConfig() or loadConfig()(target).');
  }
  checkOptions(config, RULES);
  const mark = { ...config };
  return ((value: unknown, context?: string | symbol | DecoratorContext): unknown => {
    // A member is marked by its name, which holds when another decorator replaces the function.
    if (typeof context === 'string' || typeof context === 'symbol') {
      Reflect.defineMetadata(KEY, mark, value as object, context);
      return undefined;
    }
    if (isObjectLike(context) && context.kind !== 'class') {
      const { name } = context;
      context.addInitializer(function (this: unknown) {
        Reflect.defineMetadata(KEY, mark, this as object, name);
      });
      return undefined;
    }
    if (typeof value !== 'function') {
      throw new WirefileError('bad-value', 'loadConfig() marks a class, a function or a method.');
    }
    Reflect.defineMetadata(KEY, mark, value);
    return value;
  }) as LoadMark;
}

/** The mark of a class or function. A subclass does not inherit it. */
export function markOf(value: object): LoadConfig | undefined {
  return Reflect.getOwnMetadata(KEY, value) as LoadConfig | undefined;
}

/** The mark that a decorator put on a method. An override keeps it, unless it has its own. */
export function memberMarkOf(object: object, name: string): LoadConfig | undefined {
  return Reflect.getMetadata(KEY, object, name) as LoadConfig | undefined;
}

/** Drops what has `load: false`, and sorts the rest by `order`. Ties stay as they are. */
export function arrange<Item>(items: readonly Item[], mark: (item: Item) => LoadConfig | undefined): Item[] {
  const order = (item: Item): number => mark(item)?.order ?? Number.MAX_VALUE;
  return items.filter((item) => mark(item)?.load !== false).sort((a, b) => order(a) - order(b));
}
