import { getOwn, mapValues, setOwn } from '../../data/plain-data.js';
import { childPath } from '../../errors/diagnostic.js';
import { didYouMean, nearest, quoteList } from '../../errors/suggest.js';
import { isScalar, type Literal, mapLeaves, type Mapping, type Shape } from '../../plan/value.js';
import { entriesOf } from '../../wiring/evaluate/follow-value.js';
import { mistakeAt, requiredAt } from './instantiation-error.js';
import type { Resolved } from './interpolate.js';
import { Blank } from './read-values.js';
import { instancesIn, toPlain } from './to-plain.js';

export const CONVERT_MODES = ['none', 'partial', 'object', 'all'] as const;
export type ConvertMode = (typeof CONVERT_MODES)[number];

/** A mapping with `_target_`. */
export interface TargetNode {
  kind: 'node';
  fullKey: string;
  target: unknown;
  isPartial: boolean;
  args: NodeData[];
  /** Its other keys, if it has any. */
  options: NodeData | undefined;
  /** The `???` of a partial, which its call must fill in: by their index in `args`, and their keys in `options`. */
  blanks: { args: Map<number, Blank>; options: Map<readonly string[], Blank> };
}

/** Data with nodes in it. */
export type NodeData = Shape<Literal | TargetNode>;

/** What a mapping passes on to the values inside it. */
export interface Inherited {
  isRecursive: boolean;
  convert: ConvertMode;
}

const RESERVED = ['_target_', '_args_', '_partial_', '_recursive_', '_convert_'];

/** Finds the nodes of a config, and checks their reserved keys. */
export class NodeReader {
  /** Every node, innermost first, which is the order to build them in. */
  readonly nodes: TargetNode[] = [];
  #live: ReadonlySet<unknown> | undefined;

  /** `passed` holds live objects from the call site, which `_convert_` leaves as they are. */
  constructor(private readonly passed: object | undefined) {}

  read(value: Resolved, path: string, inherited: Inherited): NodeData {
    if (isScalar(value)) return value;
    if (Array.isArray(value))
      return value.map((item, index) => this.read(item, childPath(path, index), inherited));
    return value.kind === 'map' ? this.#mapping(value, path, inherited) : this.#literal(value, inherited);
  }

  #mapping({ entries }: Mapping<Literal>, path: string, inherited: Inherited): NodeData {
    const isNode = Object.hasOwn(entries, '_target_');
    // An unset `${env?:…}` hides its key, but the target still gets its options object.
    const keys = Object.getOwnPropertyNames(entries);
    checkKeys(keys, isNode, path);
    const settings: Inherited = {
      isRecursive: readFlag(entries, '_recursive_', path) ?? inherited.isRecursive,
      convert: readConvert(entries, path) ?? inherited.convert,
    };
    const readInner = (value: Resolved, key: string): NodeData =>
      !settings.isRecursive
        ? mapLeaves<Literal, Literal>(value, (leaf) => this.#literal(leaf, settings))
        : this.read(value, childPath(path, key), settings);

    const isPartial = readFlag(entries, '_partial_', path) ?? false;
    const blanks: TargetNode['blanks'] = { args: new Map(), options: new Map() };
    const written = asList(getOwn(entries, '_args_'), childPath(path, '_args_'));
    const args = readInner(
      isPartial ? takeBlankItems(written, blanks.args) : written,
      '_args_',
    ) as NodeData[];
    const others = Object.entries(entries).filter(([key]) => !RESERVED.includes(key));
    const given = isPartial ? takeBlankKeys(others, [], blanks.options) : Object.fromEntries(others);
    const options: NodeData = { kind: 'map', entries: mapValues(given, readInner) };
    if (!isNode) return options;
    const node: TargetNode = {
      kind: 'node',
      fullKey: path,
      target: plain(entries._target_),
      isPartial,
      args,
      options: keys.some((key) => !RESERVED.includes(key)) ? options : undefined,
      blanks,
    };
    this.nodes.push(node);
    return node;
  }

  #literal(literal: Literal, { convert }: Inherited): Literal {
    if (literal.value instanceof Blank) throw requiredAt(literal.value.fullKey);
    if (convert !== 'all') return literal;
    this.#live ??= instancesIn(this.passed);
    return { kind: 'literal', value: toPlain(literal.value, this.#live, new Map()) };
  }
}

function checkKeys(keys: readonly string[], isNode: boolean, path: string): void {
  for (const key of keys) {
    if (!isNode && (key === '_args_' || key === '_partial_')) {
      throw mistakeAt(path, `There is "${key}", but no "_target_"`, 'Add "_target_", or remove it.');
    }
    const meant = /^_.*_$/.test(key) && !RESERVED.includes(key) ? nearest(key, RESERVED) : undefined;
    if (meant !== undefined) {
      const hint = `Did you mean "${meant}"? If it is data, wrap the mapping in { $literal: … }.`;
      throw mistakeAt(childPath(path, key), `Unknown key "${key}"`, hint);
    }
  }
}

function plain(value: Resolved): unknown {
  return !isScalar(value) && !Array.isArray(value) && value.kind === 'literal' ? value.value : value;
}

function readFlag(entries: Mapping<Literal>['entries'], key: string, path: string): boolean | undefined {
  const flag = plain(getOwn(entries, key));
  if (flag === undefined || typeof flag === 'boolean') return flag;
  throw mistakeAt(childPath(path, key), `"${key}" must be true or false`, 'Write it without quotes.');
}

function readConvert(entries: Mapping<Literal>['entries'], path: string): ConvertMode | undefined {
  const written = plain(getOwn(entries, '_convert_'));
  const mode = CONVERT_MODES.find((name) => name === written);
  if (written === undefined || mode !== undefined) return mode;
  const hint = didYouMean(typeof written === 'string' ? written : '', CONVERT_MODES, 'Pick one of them.');
  throw mistakeAt(
    childPath(path, '_convert_'),
    `"_convert_" must be one of ${quoteList(CONVERT_MODES)}`,
    hint,
  );
}

function asList(args: Resolved, path: string): Resolved[] {
  if (args === undefined || Array.isArray(args)) return args ?? [];
  const list = plain(args);
  if (Array.isArray(list)) return list.map((value: unknown) => ({ kind: 'literal', value }));
  throw mistakeAt(path, '"_args_" must be a list', 'Put it in [ ]. Options go beside "_target_".');
}

function takeBlankItems(items: readonly Resolved[], blanks: Map<number, Blank>): Resolved[] {
  return items.map((item, index) => {
    const value = plain(item);
    if (!(value instanceof Blank)) return item;
    blanks.set(index, value);
    return undefined;
  });
}

/** A call's options merge into mappings at any depth, but not into lists or nodes. */
function takeBlankKeys(
  entries: readonly [string, Resolved][],
  outer: readonly string[],
  blanks: Map<readonly string[], Blank>,
): Record<string, Resolved> {
  const kept: Record<string, Resolved> = {};
  for (const [key, item] of entries) {
    const [keys, value] = [[...outer, key], plain(item)];
    const inner = entriesOf(item) as Mapping<Literal>['entries'] | undefined;
    if (value instanceof Blank) blanks.set(keys, value);
    else if (!inner || Object.hasOwn(inner, '_target_')) setOwn(kept, key, item);
    else setOwn(kept, key, { kind: 'map', entries: takeBlankKeys(Object.entries(inner), keys, blanks) });
  }
  return kept;
}
