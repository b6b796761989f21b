import { addChildSize, emptySize, LIMITS, type Size } from '../../data/limits.js';
import { isPlainArray, isPlainObject } from '../../data/plain-data.js';
import { mapDefinition, type Evaluated } from '../../plan/plan.js';
import { isScalar } from '../../plan/value.js';

/** Measures evaluated values. Params share their results, so a value that grows exponentially is measured without being expanded. */
export class Measurer {
  readonly #sizes = new Map<unknown, Size>();

  sizeOf(value: Evaluated): Size {
    if (isScalar(value)) return this.#sizeOfData(value, 0);
    const known = this.#sizes.get(value);
    if (known) return known;
    if (Array.isArray(value)) return this.#sum(value, value, (item) => this.sizeOf(item));
    if (value.kind === 'literal') return this.#sizeOfData(value.value, 0);
    if (value.kind === 'map')
      return this.#sum(value, Object.values(value.entries), (item) => this.sizeOf(item));
    if (value.kind !== 'inline') return emptySize();
    const values: Evaluated[] = [];
    mapDefinition(value.service, (item) => values.push(item));
    return this.#sum(value, values, (item) => this.sizeOf(item));
  }

  #sizeOfData(data: unknown, depth: number): Size {
    if (typeof data === 'string') return { values: 1, text: data.length, depth: 0 };
    if (!isPlainArray(data) && !isPlainObject(data)) return emptySize();
    if (depth > LIMITS.nesting) return { values: 1, text: 0, depth };
    return (
      this.#sizes.get(data) ??
      this.#sum(data, Object.values(data), (item) => this.#sizeOfData(item, depth + 1))
    );
  }

  #sum<Item>(key: object, items: readonly Item[], sizeOf: (item: Item) => Size): Size {
    const size = emptySize();
    for (const item of items) addChildSize(size, sizeOf(item));
    this.#sizes.set(key, size);
    return size;
  }
}
