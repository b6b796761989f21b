import { addChildSize, emptySize, exceededLimit, type Size, TOO_DEEP } from '../../data/limits.js';
import { childPath, type DiagnosticCode, type Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { type ListTree, type MapTree, type Origin, placeOf, type Span, type Tree } from '../tree.js';

/** Ends the parse of one source, once the reason has been reported. */
class Unusable extends Error {}

/** What the YAML, JSON and object readers share: positions, limits, and the checks on keys and numbers. */
export class TreeBuilder {
  /** The keys that lead to what is being read. */
  readonly path: (string | number)[] = [];
  /** False once an error or a warning has been reported. */
  isClean = true;
  readonly #sizes = new Map<object, Size>();
  #mergedEntries = 0;

  constructor(
    private readonly origin: Origin,
    private readonly report: Report,
  ) {}

  /** Runs `parse`. A source that is beyond use gives `undefined`. */
  build(parse: () => Tree | undefined): Tree | undefined {
    try {
      return parse();
    } catch (error) {
      if (error instanceof Unusable) return undefined;
      throw error;
    }
  }

  span(start = 0, end = start): Span {
    return { origin: this.origin, start, end };
  }

  /** Reads what stands under `key`, so that its mistakes have a path. */
  under<T>(key: string | number, read: () => T): T {
    this.path.push(key);
    const result = read();
    this.path.pop();
    return result;
  }

  error(code: DiagnosticCode, at: Span, message: string, hint: string): void {
    this.isClean = false;
    this.report.error(code, this.#place(at), message, hint);
  }

  warn(code: DiagnosticCode, at: Span, message: string, hint: string): void {
    this.isClean = false;
    this.report.warn(code, this.#place(at), message, hint);
  }

  /** True if a message must not quote this text. */
  isSecret(at: Span): boolean {
    return this.report.isSecret(placeOf(at));
  }

  giveUp(code: DiagnosticCode, at: Span, message: string, hint: string): never {
    this.error(code, at, message, hint);
    throw new Unusable();
  }

  tooDeep(at: Span): never {
    this.giveUp('limit', at, `The config ${TOO_DEEP}`, 'Flatten it, or load such data in a factory.');
  }

  tooManyTokens(): never {
    const message = 'The file has more than 1,000,000 tokens';
    this.giveUp('limit', this.span(), message, 'Split it, and list the parts under "imports".');
  }

  /** A number as written in `source`, unless JavaScript would round its whole part. */
  number(value: number, source: string, at: Span): Tree {
    if (!Number.isSafeInteger(value) && /^[-+]?(\d+|0x[\da-f]+|0o[0-7]+)$/i.test(source)) {
      const message = 'This whole number is too large for JavaScript to hold exactly';
      this.error('bad-value', at, message, 'Quote it, so that it stays text.');
    } else if (!Number.isFinite(value) && /\d/.test(source)) {
      this.error(
        'bad-value',
        at,
        'This number is too large for JavaScript',
        'Quote it, so that it stays text.',
      );
    }
    return { kind: 'scalar', value, at };
  }

  list(items: readonly Tree[], at: Span): ListTree {
    this.#measure(items, items, 0, at);
    return { kind: 'list', items, at };
  }

  map(entries: ReadonlyMap<string, Tree>, at: Span): MapTree {
    let keyLength = 0;
    for (const key of entries.keys()) keyLength += key.length;
    this.#measure(entries, entries.values(), keyLength, at);
    return { kind: 'map', entries, at };
  }

  addEntry(entries: Map<string, Tree>, key: string, keyAt: Span, value: Tree): void {
    const first = entries.get(key)?.keyAt;
    if (first) {
      const hint = `Keep one, or merge them. The first is on line ${String(placeOf(first).line)}.`;
      this.under(key, () => this.error('syntax', keyAt, `Duplicate key "${key}"`, hint));
    }
    value.keyAt = keyAt;
    entries.set(key, value);
  }

  /** `<<` copies entries, so it is charged as it goes and not when the mapping is complete. */
  countMerged(source: MapTree): void {
    this.#mergedEntries += source.entries.size;
    this.checkSize({ values: this.#mergedEntries, text: 0, depth: 0 }, source.at);
  }

  #place(at: Span): Place {
    return placeOf(at, this.path.reduce<string>(childPath, '') || undefined);
  }

  // Sizes are kept by content, which an alias shares, so a bomb is measured without being expanded.
  #measure(content: object, children: Iterable<Tree>, keyLength: number, at: Span): void {
    const size = emptySize();
    size.text = keyLength;
    for (const tree of children) addChildSize(size, this.#sizeOf(tree));
    this.checkSize(size, at);
    this.#sizes.set(content, size);
  }

  checkSize(size: Size, at: Span): void {
    const exceeded = exceededLimit(size);
    if (exceeded !== undefined) {
      this.giveUp('limit', at, `The config ${exceeded}`, 'Repeat less through aliases, or nest less deeply.');
    }
  }

  #sizeOf(tree: Tree): Size {
    if (tree.kind === 'scalar') {
      return { values: 1, text: typeof tree.value === 'string' ? tree.value.length : 0, depth: 0 };
    }
    return this.#sizes.get(tree.kind === 'list' ? tree.items : tree.entries) ?? emptySize();
  }
}
