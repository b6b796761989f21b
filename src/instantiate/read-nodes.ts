import { getOwn, isPlainObject, mapValues, type PlainObject, setOwn } from '../data/plain-data.js';
import { childPath } from '../errors/diagnostic.js';
import { didYouMean, nearest, quoteList } from '../errors/suggest.js';
import { isScalar, type Literal, mapLeaves, type Mapping, type Shape } from '../plan/value.js';
import { mistakeAt } from './instantiation-error.js';
import type { Resolved } from './interpolate.js';

export const CONVERT_MODES = ['none', 'partial', 'object', 'all'] as const;
export type ConvertMode = (typeof CONVERT_MODES)[number];

/** A mapping with `_target_`. */
export interface TargetNode {
  kind: 'node';
  fullKey: string;
  target: unknown;
  isPartial: boolean;
  args: Step[];
  /** Its other keys, if it has any. */
  options: Step | undefined;
}

/** Data with nodes in it. */
export type Step = Shape<Literal | TargetNode>;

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

  read(value: Resolved, path: string, inherited: Inherited): Step {
    if (isScalar(value)) return value;
    if (Array.isArray(value))
      return value.map((item, index) => this.read(item, childPath(path, index), inherited));
    return value.kind === 'map' ? this.#mapping(value, path, inherited) : converted(value, inherited);
  }

  #mapping({ entries }: Mapping<Literal>, path: string, inherited: Inherited): Step {
    const isNode = Object.hasOwn(entries, '_target_');
    checkKeys(Object.keys(entries), isNode, path);
    const settings: Inherited = {
      isRecursive: readFlag(entries, '_recursive_', path) ?? inherited.isRecursive,
      convert: readConvert(entries, path) ?? inherited.convert,
    };
    const readInner = (value: Resolved, key: string): Step =>
      isNode && !settings.isRecursive
        ? mapLeaves<Literal, Literal>(value, (leaf) => converted(leaf, settings))
        : this.read(value, childPath(path, key), settings);

    const args = readInner(asList(getOwn(entries, '_args_'), childPath(path, '_args_')), '_args_') as Step[];
    const others = Object.entries(entries).filter(([key]) => !RESERVED.includes(key));
    const options: Step = { kind: 'map', entries: mapValues(Object.fromEntries(others), readInner) };
    if (!isNode) return options;
    const node: TargetNode = {
      kind: 'node',
      fullKey: path,
      target: plain(entries._target_),
      isPartial: readFlag(entries, '_partial_', path) ?? false,
      args,
      options: others.length > 0 ? options : undefined,
    };
    this.nodes.push(node);
    return node;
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

function converted(literal: Literal, { convert }: Inherited): Literal {
  return convert === 'all' ? { kind: 'literal', value: toPlain(literal.value, new Map()) } : literal;
}

/** Class instances become objects of their own fields. Dates, maps, buffers and the like would be left empty, so they stay. */
function toPlain(value: unknown, done: Map<unknown, unknown>): unknown {
  const isInstance = Object.prototype.toString.call(value) === '[object Object]';
  if (!isInstance && !Array.isArray(value) && !isPlainObject(value)) return value;
  if (done.has(value)) return done.get(value);
  const copy = Array.isArray(value) ? [] : {};
  done.set(value, copy);
  for (const [key, item] of Object.entries(value as object))
    setOwn(copy as PlainObject, key, toPlain(item, done));
  return copy;
}
