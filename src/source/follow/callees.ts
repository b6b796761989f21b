import { isBuiltin } from 'node:module';
import { CALL, CONSTRUCT, type Path, type SignatureSyntax, TYPE_OF_VALUE } from '../summary/summary.js';
import type { Declared, ResolvedName, NameResolver } from './names.js';
import { isDeclarationFile, type SourcePlace } from './scope.js';
import { classOf, type Member, type Shapes } from './shapes.js';
import type { SourceFiles } from './source-files.js';
import type { TypeContext, NamedType, Type } from './type.js';
import { contextOf, type Types } from './types.js';

/** One way to call something. */
export interface Overload {
  syntax: SignatureSyntax;
  context: TypeContext;
  /** The signature in which default values can be seen. For a `.d.ts`, that is in the JavaScript beside it. */
  written: () => SignatureSyntax | undefined;
}

/** What a target is, as far as source shows. */
export interface Callee {
  kind: 'class' | 'function' | 'value';
  /** Where its name is declared. */
  at: SourcePlace;
  overloads: readonly Overload[];
  /** For a class, its instances. */
  instance?: NamedType;
  /** Why `overloads` may be wrong or missing, worded to follow a colon. */
  uncertainty?: string;
}

/** How a member was reached in a `.d.ts`, so that the same member can be found in the JavaScript beside it. */
interface MemberRoute {
  owner: Declared;
  members: Path;
}

const NO_ARGUMENTS: ReadonlyMap<string, Type> = new Map();
const NO_DEFAULTS: SignatureSyntax = { at: [1, 1], parameters: [] };
const LONGEST_CHAIN = 100;

/** Finds the signatures of classes, functions and methods. */
export class Callees {
  constructor(
    private readonly files: SourceFiles,
    private readonly names: NameResolver,
    private readonly types: Types,
    private readonly shapes: Shapes,
  ) {}

  /** Describes the value that a name leads to. It is `undefined` if the name has a member that cannot be found. */
  of(found: Declared, depth = 0): Callee | undefined {
    const { scope, declarations, rest } = found;
    const instance = this.instanceOf(found);
    if (instance) return rest.length > 0 ? this.#static(instance, rest, depth) : this.#class(instance);
    const context = { scope, args: NO_ARGUMENTS };
    const values = declarations.map((item) => ({
      ...item,
      type: item.kind === 'value' ? item.type : undefined,
      context,
    }));
    return this.#descend(values, rest, { owner: found, members: rest }, depth);
  }

  /** A method of the instances of a type. */
  method(type: Type, [name, ...rest]: Path): Callee | undefined {
    const members = this.shapes.membersOf(type).members.filter((member) => member.name === name);
    const owner = this.shapes
      .ancestorsOf(type)
      .map((ancestor) => (ancestor.type.kind === 'named' ? ancestor.type.declared : undefined))
      .find((declared) => classOf(declared)?.members.some((member) => member.name === name));
    return this.#descend(members, rest, owner && { owner, members: ['prototype', name ?? '', ...rest] }, 0);
  }

  /** The class, then the ones that it extends, as far as they can be followed. `end` is what comes after those. */
  lineOf(instance: NamedType): { classes: NamedType[]; end?: Type; uncertainty?: string } {
    const classes = [instance];
    for (const type of classes) {
      const [first, base] = this.shapes.parentsOf(type);
      if (first?.type.kind === 'named' && classOf(first.type.declared) && classes.length < LONGEST_CHAIN) {
        classes.push(first.type);
      } else if (first)
        return { classes, end: base?.type ?? first.type, uncertainty: uncertaintyAbout(first.type) };
    }
    return { classes };
  }

  /** For a declaration in a `.d.ts`, the same one in the JavaScript beside it. Any other is returned as it is. */
  written(declared: Declared, members: Path = []): ResolvedName | undefined {
    const { scope, name } = declared;
    if (!isDeclarationFile(scope.file)) return { ...declared, rest: members };
    const compiled = scope.parent ? undefined : this.files.compiled(scope);
    if (!compiled) return undefined;
    const exported =
      scope.exports.get(name) === name ? name : scope.body.exports.find(([, local]) => local === name)?.[0];
    const byExport =
      exported !== undefined && this.names.findExport({ scope: compiled }, [exported, ...members], 'value');
    const found =
      byExport && byExport.kind === 'declared'
        ? byExport
        : this.names.find(compiled, { path: [name, ...members] }, 'value');
    return found.kind === 'declared' && !isDeclarationFile(found.scope.file) ? found : undefined;
  }

  /** The declaration of a class in which its decorators and its mark show, if it may have any. */
  decorated(declared: Declared): Declared | undefined {
    if (this.#isPlain(declared)) return undefined;
    const written = this.written(declared);
    return written?.kind === 'declared' ? written : undefined;
  }

  /** The instances of a class. */
  instanceOf(found: Declared): NamedType | undefined {
    if (!classOf(found)) return undefined;
    // An interface of the class's name adds to it.
    const type = this.types.of(this.names.find(found.scope, { path: [found.name] }, 'type'));
    return type.kind === 'named' ? type : undefined;
  }

  #class(instance: NamedType, depth = 0): Callee | undefined {
    const { declared } = instance;
    const declaration = classOf(declared);
    if (!declared || !declaration) return undefined;
    const callee = { kind: 'class', at: declared.scope.placeOf(declaration.at), instance } as const;
    const { classes, end, uncertainty } = this.lineOf(instance);
    for (const type of classes) {
      const problem = type.declared?.scope.problem;
      if (problem) return { ...callee, overloads: [], uncertainty: problem };
      const { members, route } = staticsOf(type, [CONSTRUCT]);
      if (members.length > 0) return { ...callee, overloads: this.#overloads(members, route) };
    }
    const made = this.#constructorsOfParent(classes.at(-1) ?? instance, depth);
    if (made.length > 0) return { ...callee, overloads: made };
    // A mixin usually passes its arguments on, so that constructor is the one to offer.
    const likely =
      end?.kind === 'named' && depth < 3 && !classes.some(({ id }) => id === end.id)
        ? this.#class(end, depth + 1)
        : undefined;
    return { ...callee, overloads: likely?.overloads ?? [], uncertainty };
  }

  /** For a parent that is a value and a type of one name, as in `declare const Client: { new (): Client }`. */
  #constructorsOfParent(type: NamedType, depth: number): readonly Overload[] {
    const parent = classOf(type.declared)?.parent;
    if (!parent || !type.declared || this.shapes.parentsOf(type)[0]?.type.kind !== 'named') return [];
    const value = this.names.find(type.declared.scope, parent, 'value');
    return (value.kind === 'declared' && !classOf(value) && this.of(value, depth + 1)?.overloads) || [];
  }

  #static(instance: NamedType, path: Path, depth: number): Callee | undefined {
    if (path[0] === 'prototype') return this.method(instance, path.slice(1));
    for (const type of this.lineOf(instance).classes) {
      const { members, route } = staticsOf(type, path);
      if (members.length > 0) return this.#descend(members, path.slice(1), route, depth);
    }
    return undefined;
  }

  /** Follows the path `rest` into a member. `members` are that member's overloads. */
  #descend(
    members: readonly Member[],
    rest: Path,
    route: MemberRoute | undefined,
    depth: number,
  ): Callee | undefined {
    const [first] = members;
    if (!first || depth > LONGEST_CHAIN) return undefined;
    const { type: syntax, context } = first;
    // `{ open }` and `{ open: typeof open }` are that function.
    const same =
      syntax?.kind === 'computed' && syntax.what === TYPE_OF_VALUE ? syntax.values?.[0] : undefined;
    const [name, ...deeper] = rest;
    const other = same && this.names.find(context.scope, { ...same, path: [...same.path, ...rest] }, 'value');
    if (other) return other.kind === 'declared' ? this.of(other, depth + 1) : undefined;
    if (name !== undefined) {
      const inner = syntax ? this.shapes.membersOf(this.types.resolve(syntax, context)).members : [];
      return this.#descend(
        inner.filter((member) => member.name === name),
        deeper,
        route,
        depth + 1,
      );
    }
    const at = context.scope.placeOf(first.at);
    const overloads = this.#overloads(members, route);
    if (overloads.length > 0) return { kind: 'function', at, overloads };
    const uncertainty = syntax?.kind === 'computed' ? `it is the result of ${syntax.text}` : undefined;
    return { kind: 'value', at, overloads, uncertainty };
  }

  #overloads(members: readonly Member[], route: MemberRoute | undefined): Overload[] {
    return members.flatMap(({ type: syntax, context }): Overload[] => {
      if (!syntax) return [];
      if (syntax.kind === 'function') {
        const { signature } = syntax;
        const written = isDeclarationFile(context.scope.file)
          ? () => this.#writtenAt(route)
          : () => signature;
        return [{ syntax: signature, context: this.types.within(signature, context), written }];
      }
      // A variable whose type is that of a function. Its own defaults are not part of that.
      const type = this.types.resolve(syntax, context);
      const body = this.types.bodyOf(type) ?? type;
      const calls: readonly Member[] =
        body.kind === 'function'
          ? [
              {
                name: CALL,
                at: body.signature.at,
                type: { kind: 'function', signature: body.signature },
                context: body.context,
              },
            ]
          : this.shapes.membersOf(type).members.filter(({ name }) => name === CALL || name === CONSTRUCT);
      return this.#overloads(calls, undefined).map((overload) => ({
        ...overload,
        written: () => overload.syntax,
      }));
    });
  }

  #isPlain({ scope, name }: Declared): boolean {
    return isDeclarationFile(scope.file) && this.files.hasPlainClass(scope, name);
  }

  #writtenAt(route: MemberRoute | undefined): SignatureSyntax | undefined {
    if (route?.members.length === 0 && this.#isPlain(route.owner)) return NO_DEFAULTS;
    const found = route && this.written(route.owner, route.members);
    return found?.kind === 'declared' ? this.of(found)?.overloads[0]?.syntax : undefined;
  }
}

function staticsOf(type: NamedType, path: Path): { members: Member[]; route?: MemberRoute } {
  const { declared } = type;
  const context = contextOf(type);
  if (!declared || !context) return { members: [] };
  const members = (classOf(declared)?.statics ?? []).filter(({ name }) => name === path[0]);
  return {
    members: members.map((member) => ({ ...member, context })),
    route: { owner: declared, members: path[0] === CONSTRUCT ? [] : path },
  };
}

/** A class that extends a global or a built-in, such as `Error` or `EventEmitter`, is built with no arguments. */
function uncertaintyAbout(parent: Type): string | undefined {
  if (parent.kind === 'unknown')
    return parent.name === undefined ? parent.why : `it extends ${parent.text}, and ${parent.why}`;
  if (parent.kind !== 'named' || parent.from === undefined)
    return `the constructor of ${parent.text}, which it extends, cannot be found`;
  if (parent.from === 'global' || isBuiltin(parent.from)) return undefined;
  return `it extends ${parent.text}, and "${parent.from}" ships no .d.ts that declares it`;
}
