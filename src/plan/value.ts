import { mapValues } from '../data/plain-data.js';
import type { Place } from '../errors/diagnostic.js';

export type Scalar = string | number | boolean | null | undefined;

export interface Mapping<Leaf> {
  kind: 'map';
  entries: Readonly<Record<string, Shape<Leaf>>>;
}

/** Data, with leaves that stand for something that is not known yet. */
export type Shape<Leaf> = Scalar | Shape<Leaf>[] | Mapping<Leaf> | Leaf;

/** Data that is never read for references or `${…}`. */
export interface Literal {
  kind: 'literal';
  value: unknown;
  /** It came from a variable, a file or a resolver. */
  secret?: true;
  /** Set by evaluation, if it came from a file or a resolver that a named scope may read again. */
  source?: { expression: Expression; serviceId: string | undefined };
}

export interface Reference {
  id: string;
  at?: Place;
  /** It names what is only there to be extended, for the error to say so. */
  isAbstract?: true;
  /** For `'@container'` in a module: the module's namespace, from which that container finds ids. */
  module?: string;
}

/** `'@db'`, `'@?db'` or `'@settings#http.port'`. */
export interface ServiceValue extends Reference {
  kind: 'service';
  optional?: true;
  member?: readonly string[];
}

export interface LazyValue extends Reference {
  kind: 'lazy' | 'lazyAsync';
  /** What is passed in place of the function: a `proxy` for `lazy`, a `promise` for `lazyAsync`. */
  as?: 'promise' | 'proxy';
}

export interface TaggedValue {
  kind: 'tagged' | 'taggedMap';
  tag: string;
  /** Each member is a function that gets it. */
  as?: 'lazy';
  at?: Place;
}

/** `set` gives whether the variable has a value, and not the value. */
export const CASTS = ['int', 'number', 'bool', 'json', 'list', 'set'] as const;
export type Cast = (typeof CASTS)[number];

/** Text with `${…}` in it, as its parts. */
export type Template = readonly (string | Lookup)[];

/** One `${…}`. `dir` is the declaring file's folder, from the plan's `base`. `envSchema` is an index of its `envSchemas`. */
export type Lookup = { at?: Place } & (
  | { kind: 'param'; path: string; namespace?: string }
  | { kind: 'env'; name: string; cast?: Cast; fallback?: Template; optional?: true; envSchema?: number }
  | { kind: 'file' | 'path'; path: Template; dir: string }
  | { kind: 'resolver'; name: string; key: Template }
);

export type Expression =
  Lookup | { kind: 'text'; parts: Template; at?: Place } | { kind: 'required'; at?: Place };

/** Stands for an expression that was not evaluated, or that failed and has been reported. */
export interface Unknown {
  kind: 'unknown';
  of: Expression;
}

export function isScalar(value: unknown): value is Scalar {
  const type = typeof value;
  return (
    value === null || type === 'string' || type === 'number' || type === 'boolean' || type === 'undefined'
  );
}

/** True for `${self:id}`. It has the form of a resolver, because an app's own resolver called `self` wins. */
export function isSelfId(lookup: Lookup): boolean {
  return (
    lookup.kind === 'resolver' && lookup.name === 'self' && lookup.key.length === 1 && lookup.key[0] === 'id'
  );
}

/** The parts of the text inside an expression: a variable's default, a path, a resolver's key or the text itself. */
export function partsIn(expression: Expression): Template {
  switch (expression.kind) {
    case 'env':
      return expression.fallback ?? [];
    case 'text':
      return expression.parts;
    case 'file':
    case 'path':
      return expression.path;
    case 'resolver':
      return expression.key;
    default:
      return [];
  }
}

/** Each `${…}` of a template, before those inside it. */
export function lookupsIn(parts: Template): Lookup[] {
  return parts.flatMap((part) => (typeof part === 'string' ? [] : [part, ...lookupsIn(partsIn(part))]));
}

function isMapping<Leaf extends { kind: string }>(shape: Mapping<Leaf> | Leaf): shape is Mapping<Leaf> {
  return shape.kind === 'map';
}

/** The plain data of a shape, in fresh lists and objects, with each leaf replaced by `convert`. */
export function shapeToData<Leaf extends { kind: string }>(
  shape: Shape<Leaf>,
  convert: (leaf: Leaf) => unknown,
): unknown {
  if (isScalar(shape)) return shape;
  if (Array.isArray(shape)) return shape.map((item) => shapeToData(item, convert));
  return isMapping(shape) ? mapValues(shape.entries, (item) => shapeToData(item, convert)) : convert(shape);
}

/** Whether any leaf of a shape passes `test`. */
export function someLeaf<Leaf extends { kind: string }>(
  shape: Shape<Leaf>,
  test: (leaf: Leaf) => boolean,
): boolean {
  if (isScalar(shape)) return false;
  if (Array.isArray(shape)) return shape.some((item) => someLeaf(item, test));
  return isMapping(shape) ? someLeaf(Object.values(shape.entries), test) : test(shape);
}

/** The same shape with other leaves. */
export function mapLeaves<From extends { kind: string }, To>(
  shape: Shape<From>,
  convert: (leaf: From) => Shape<To>,
): Shape<To> {
  if (isScalar(shape)) return shape;
  if (Array.isArray(shape)) return shape.map((item) => mapLeaves(item, convert));
  if (!isMapping(shape)) return convert(shape);
  return { kind: 'map', entries: mapValues(shape.entries, (item) => mapLeaves(item, convert)) };
}

export type LeafOf<S> = Exclude<S, Scalar | unknown[] | { kind: 'map' }>;
