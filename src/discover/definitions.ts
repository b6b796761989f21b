import { inferKind } from '../targets/call-target.js';
import { parseSource } from '../source/parse-source.js';
import { scanProgram } from '../source/scan-program.js';
import { compareText } from './find-names.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- what was found at run time takes whatever the caller passes */
export type Class<Instance = any> = new (...args: any[]) => Instance;
export type AnyFunction = (...args: any[]) => any;
export type BaseClass<Instance = any> = abstract new (...args: any[]) => Instance;
/* eslint-enable @typescript-eslint/no-explicit-any */

export type DefinitionKind = 'class' | 'function';

/** An exported class or function. */
export interface Definition {
  /** The export's name, which may be `default`. */
  exported: string;
  value: Class | AnyFunction;
}

export interface Filters<Found = never> {
  /** Takes the classes that extend this one, at any depth, but not the class itself. */
  subclassOf?: BaseClass;
  where?: (found: Found) => unknown;
}

/** The exported classes, or the exported functions. Renamed exports are sorted after the others, and the default last. */
export function ofKind(exports: ReadonlyMap<string, unknown>, kind: DefinitionKind): Definition[] {
  const wanted = kind === 'class' ? 'class' : 'factory';
  const rank = ({ exported, value }: Definition): number =>
    exported === 'default' ? 2 : Number(exported !== value.name);
  return [...exports]
    .filter(([, value]) => inferKind({ value, owner: undefined }) === wanted)
    .map(([exported, value]) => ({ exported, value: value as Definition['value'] }))
    .sort((a, b) => rank(a) - rank(b) || compareText(a.exported, b.exported));
}

/** True for what only `new` can call. An old-style constructor may be meant as a function too. */
export function isClassSyntax(value: object): boolean {
  return /^class\b/.test(Function.prototype.toString.call(value)) && Object.hasOwn(value, 'prototype');
}

export function passes({ value }: Definition, { subclassOf, where }: Filters): boolean {
  return (!subclassOf || value.prototype instanceof subclassOf) && (!where || Boolean(where(value as never)));
}

/** The definitions that `file` declares itself and does not re-export, each once, in source order. */
export function definedIn(file: string, definitions: readonly Definition[]): Definition[] {
  if (definitions.length === 0) return [];
  const { text, program } = parseSource(file);
  const scanned = new Map(scanProgram(program).map(({ name, kind }, index) => [name, { kind, index }]));
  const isOwn = ({ exported, value }: Definition): boolean => {
    const kind = scanned.get(exported)?.kind;
    // The scan cannot name exports that are assigned in a loop, or that `export *` brings.
    return kind ? kind !== 'reexport' : text.includes(Function.prototype.toString.call(value));
  };
  const place = ({ exported }: Definition): number => scanned.get(exported)?.index ?? scanned.size;
  return distinct(definitions.filter(isOwn)).sort((a, b) => place(a) - place(b));
}

/** The first of each class or function that goes by several names. */
export function distinct<Item extends Definition>(definitions: readonly Item[]): Item[] {
  const seen = new Set<unknown>();
  return definitions.filter(({ value }) => !seen.has(value) && seen.add(value));
}
