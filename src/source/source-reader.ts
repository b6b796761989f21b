import type { Locator } from '../targets/locate/locate.js';
import { parseTarget } from '../targets/parse-target.js';
import { type Callee, Callees } from './follow/callees.js';
import { Generics } from './follow/generics.js';
import { type ResolvedName, identityOf, type Meaning, NameResolver } from './follow/names.js';
import { Parameters } from './follow/parameters.js';
import type { SourcePlace } from './follow/scope.js';
import { classOf, Shapes } from './follow/shapes.js';
import { SourceFiles } from './follow/source-files.js';
import { awaited, type NamedType, type Type } from './follow/type.js';
import { typeParametersOf, Types } from './follow/types.js';
import type { Declaration } from './summary/summary.js';
import type { SummaryStore } from './summary/summary-stores.js';

export interface ExportList {
  /** A name that is both a value and a type is listed as its value. One that cannot be followed has no `kind`. */
  exports: { name: string; kind?: Declaration['kind'] | 'function'; at?: SourcePlace }[];
  /** False if running the module, or mending a file, might show more. */
  isComplete: boolean;
}

/**
 * Answers questions about a project's source without running it, and never throws over what it reads.
 * A `target` is text as a config in the folder `dir` writes it. Each file is read once: make a new reader to see edits.
 */
export class SourceReader {
  readonly files: SourceFiles;
  readonly names: NameResolver;
  readonly types: Types;
  readonly shapes: Shapes;
  readonly generics: Generics;
  readonly callees: Callees;
  readonly parameters: Parameters;
  readonly store: SummaryStore;
  /** The files that scans have searched for classes, so that `check` can look at what they passed over. */
  readonly scannedFiles = new Set<string>();

  constructor(locator: Locator, store: SummaryStore) {
    this.store = store;
    this.files = new SourceFiles(locator, this.store);
    this.names = new NameResolver(this.files);
    this.types = new Types(this.names, (found) => this.callees.of(found));
    this.shapes = new Shapes(this.names, this.types, this.store);
    this.generics = new Generics(this.types, this.shapes);
    this.callees = new Callees(this.files, this.names, this.types, this.shapes);
    this.parameters = new Parameters(this.types, this.shapes);
  }

  /**
   * The declaration that a target names. With no export named, the default one, else the only one.
   * With `staysInside`, no package is read, and whatever one exports is `outside`.
   */
  find(target: string, dir: string, meaning: Meaning, staysInside = false): ResolvedName {
    const { specifier, member } = parseTarget(target);
    if (specifier === 'global') return { kind: 'outside', from: 'global', path: member };
    const module = this.files.resolve(specifier, dir);
    const isUnread = !module.scope || (staysInside && module.outside !== undefined);
    if (member.length > 0 || isUnread || module.scope?.exports.has('default')) {
      return this.names.findExport(module, member, meaning, staysInside);
    }
    const values = this.exportsOf(specifier, dir).exports.filter(
      ({ kind }) => kind !== 'interface' && kind !== 'alias',
    );
    return this.names.findExport(module, values.length === 1 ? values.map(({ name }) => name) : [], meaning);
  }

  /** The class, function or other value that a target names, if source shows it. */
  calleeOf(target: string, dir: string): Callee | undefined {
    const found = this.find(target, dir, 'value');
    return found.kind === 'declared' ? this.callees.of(found) : undefined;
  }

  /** A class or function from code. It has no file, and no types. */
  calleeOfFunction(value: unknown): Callee | undefined {
    const { scopeOfFunction } = require('./function-source.js') as typeof import('./function-source.js');
    const found = this.names.findExport({ scope: scopeOfFunction(value) }, [], 'value');
    const callee = found.kind === 'declared' ? this.callees.of(found) : undefined;
    return callee && { ...callee, instance: undefined };
  }

  /** The same text for every target that names one of the project's declarations, or a member of it. */
  identityOf(target: string, dir: string): string | undefined {
    const found = this.#findOwn(target, dir);
    return found.kind === 'declared' ? identityOf({ ...found, rest: [] }) : undefined;
  }

  /** The value that a target names. The only packages that it reads are the project's own, as in a workspace. */
  #findOwn(target: string, dir: string): ResolvedName {
    const found = this.find(target, dir, 'value', true);
    const file = found.kind === 'outside' ? this.files.resolve(found.from, dir).scope?.file : undefined;
    return file !== undefined && this.files.isOwn(file) ? this.find(target, dir, 'value') : found;
  }

  /** The type that is written like a target. */
  typeOf(target: string, dir: string): Type {
    return this.types.of(this.find(target, dir, 'type'), [], parseTarget(target).member.join('.') || target);
  }

  /** How many of the type parameters of a type that is written like a target have no default. */
  requiredTypeArguments(target: string, dir: string): number {
    const found = this.find(target, dir, 'type');
    const parameters = found.kind === 'declared' ? typeParametersOf(found) : undefined;
    return parameters?.filter(({ fallback }) => !fallback).length ?? 0;
  }

  /** Where a target, or a type that is written like one, is declared. */
  placeOf(target: string, dir: string): SourcePlace | undefined {
    return this.calleeOf(target, dir)?.at ?? placeOfDeclaration(this.find(target, dir, 'type'));
  }

  /** What building it gives: the instance, or the return type that all its overloads declare, unwrapped from a promise. */
  resultOf({ instance, overloads }: Callee): Type | undefined {
    if (instance) return instance;
    const [first, ...others] = overloads.map(({ syntax: { returns }, context }) => {
      const type = returns && this.types.resolve(returns, context);
      return type && awaited(type);
    });
    return others.every((other) => other?.key === first?.key) ? first : undefined;
  }

  /** Where the decorators of a class and of those that it extends come from: a package, or `undefined` for the project. */
  decoratorsOf(instance: NamedType): { name: string; from?: string }[] {
    return this.callees.lineOf(instance).classes.flatMap(({ declared }) => {
      const written = declared && this.callees.decorated(declared);
      if (!written) return [];
      return (classOf(written)?.decorators ?? []).map((path) => {
        const found = this.names.find(written.scope, { path }, 'value', true);
        const isPackage = found.kind === 'outside' && found.from !== 'global';
        return isPackage ? { name: found.path.join('.'), from: found.from } : { name: path.join('.') };
      });
    });
  }

  /** What a module exports, types and `export *` too. */
  exportsOf(specifier: string, dir: string): ExportList {
    const { scope } = this.files.resolve(specifier, dir);
    if (!scope) return { exports: [], isComplete: false };
    const { byName, unread } = this.names.starsOf(scope);
    const exports = [...new Set([...scope.exports.keys(), ...byName.keys()])].map((name) => {
      const finds = (['value', 'type'] as const).map((meaning) =>
        this.names.findExport({ scope }, [name], meaning),
      );
      const found = finds.find((item) => item.kind === 'declared');
      const [first] = found?.declarations ?? [];
      const isFunction = first?.kind === 'value' && first.type?.kind === 'function';
      return { name, kind: isFunction ? ('function' as const) : first?.kind, at: placeOfDeclaration(found) };
    });
    const bodies = [scope, ...[...byName.values()].flat()].map(({ body }) => body);
    const isOpen = bodies.some(({ problem, isCommonJs, isWhole }) => problem ?? isCommonJs ?? isWhole);
    return { exports, isComplete: unread.length === 0 && !isOpen };
  }
}

function placeOfDeclaration(found: ResolvedName | undefined): SourcePlace | undefined {
  const first = found?.kind === 'declared' && found.declarations[0];
  return first ? found.scope.placeOf(first.at) : undefined;
}
