import type { MemberSyntax, ShapeDeclaration, TypeName, TypeSyntax } from '../summary/summary.js';
import { interfacesIn, isSkipped } from '../summary/outline.js';
import type { SummaryStore } from '../summary/summary-stores.js';
import { builtInParents } from './built-in-parents.js';
import type { Declared, NameResolver } from './names.js';
import { argumentOf, type TypeContext, type NamedType, partsOf, type Type, unknown } from './type.js';
import { contextOf, type Types } from './types.js';

/** A type that another extends or implements. */
export interface Ancestor {
  type: Type;
  /** Set if the source does not prove the relation. It says why, worded to follow a colon. */
  uncertainty?: string;
}

export interface Member extends MemberSyntax {
  context: TypeContext;
}

export interface Members {
  /** Nearest first. One name has several if it is overloaded. */
  members: Member[];
  /** False if something that the type is made of cannot be read. */
  isComplete: boolean;
}

const MOST_ANCESTORS = 200;

/** Tells what a type extends and implements, and which members it has. */
export class Shapes {
  readonly #ancestors = new Map<string, readonly Ancestor[]>();
  readonly #fullInterfaces = new Map<string, readonly ShapeDeclaration[]>();

  constructor(
    private readonly names: NameResolver,
    private readonly types: Types,
    private readonly store: SummaryStore,
  ) {}

  /** The type itself, and then all that it extends or implements, with type arguments filled in. */
  ancestorsOf(type: Type): readonly Ancestor[] {
    const known = type.kind === 'named' ? this.#ancestors.get(type.key) : undefined;
    if (known) return known;
    const found = this.#walk(type, (next) => this.#above(next, true));
    this.#ancestors.set(type.key, found);
    return found;
  }

  /** The class that a class extends. For a mixin, an unknown type, and then the classes that go into it. */
  parentsOf(type: NamedType): Ancestor[] {
    const [context, parent] = [contextOf(type), classOf(type.declared)?.parent];
    return context && parent ? this.#parents(parent, context, 0) : [];
  }

  membersOf(start: Type, followsMapped = true): Members {
    const result: Members = { members: [], isComplete: true };
    const taken = new Set<string>();
    for (const { type, uncertainty } of this.#walk(start, (next) => this.#above(next, false))) {
      const own = uncertainty === undefined ? this.#ownMembers(type) : undefined;
      const mapped = followsMapped ? this.#mappedMembers(type) : undefined;
      result.isComplete &&= mapped?.isComplete ?? own !== undefined;
      const added = (mapped?.members ?? own ?? []).filter(({ name }) => !taken.has(name));
      result.members.push(...added);
      for (const { name } of added) taken.add(name);
    }
    return result;
  }

  #ownMembers(type: Type): Member[] | undefined {
    if (type.kind === 'object') return type.members.map((member) => ({ ...member, context: type.context }));
    if (type.kind === 'intersection') return [];
    const context = type.kind === 'named' ? contextOf(type) : undefined;
    if (type.kind !== 'named' || !context || context.scope.problem) return undefined;
    const shapes = shapesOf(type.declared).map((shape) => this.#inFull(shape, context.scope.file));
    if (!shapes.every((shape) => shape !== undefined)) return undefined;
    return shapes.flatMap(({ members }) => members.map((member) => ({ ...member, context })));
  }

  /** The declaration with its members, which the first reading of a long interface skips. */
  #inFull(shape: ShapeDeclaration, file: string): ShapeDeclaration | undefined {
    if (!isSkipped(shape)) return shape;
    const all = this.#fullInterfaces.get(file) ?? interfacesIn(this.store.summaryOf(file, true));
    this.#fullInterfaces.set(file, all);
    return all.find(({ at }) => at.join() === shape.at.join());
  }

  /** Those of `Partial<T>`, `Readonly<T>` and the like. Which of them `Pick` and `Omit` keep is not worked out. */
  #mappedMembers(type: Type): Members | undefined {
    const whole = mappedIn(type);
    if (!whole || !('name' in type)) return undefined;
    const { members, isComplete } = this.membersOf(whole, false);
    if (type.name === 'Pick' || type.name === 'Omit') return { members, isComplete: false };
    if (type.name === 'Readonly') return { members, isComplete };
    const isOptional = type.name === 'Partial' || undefined;
    return { members: members.map((member) => ({ ...member, isOptional })), isComplete };
  }

  #walk(start: Type, above: (type: Type) => Ancestor[]): Ancestor[] {
    const found: Ancestor[] = [{ type: start }];
    const seen = new Set([start.key]);
    for (const { type, uncertainty } of found) {
      for (const next of found.length < MOST_ANCESTORS ? above(type) : []) {
        const isNew = !seen.has(next.type.key) || next.type.kind === 'unknown';
        if (isNew) found.push({ type: next.type, uncertainty: uncertainty ?? next.uncertainty });
        if ((uncertainty ?? next.uncertainty) === undefined) seen.add(next.type.key);
      }
    }
    return found;
  }

  /** A class answers to what it implements, but has no members from it. */
  #above(type: Type, takesContracts: boolean): Ancestor[] {
    if (type.kind === 'intersection') return partsOf(type).map((part) => ({ type: part }));
    if (type.kind === 'union' && takesContracts)
      return type.members.map((part) => ({ type: part, uncertainty: `${type.text} is a union` }));
    const whole = takesContracts ? mappedIn(type) : undefined;
    if (whole) return [{ type: whole, uncertainty: `${type.text} is a mapped type` }];
    const context = type.kind === 'named' ? contextOf(type) : undefined;
    if (type.kind !== 'named') return [];
    if (!context) return builtInParents(type).map((parent) => ({ type: this.types.of(parent) }));
    const body = this.types.bodyOf(type);
    if (body?.kind === 'unknown' && takesContracts) {
      const uncertainty = `${type.text} cannot be followed: ${body.why}`;
      return [{ type: body }, ...type.args.map((arg) => ({ type: arg, uncertainty }))];
    }
    if (body) return [{ type: body }];
    const contracts = shapesOf(type.declared)
      .flatMap(({ kind, contracts = [] }) => (takesContracts || kind === 'interface' ? contracts : []))
      .map((contract) => ({ type: this.types.resolve(contract, context) }));
    return [...this.parentsOf(type), ...contracts];
  }

  #parents(parent: TypeName, context: TypeContext, depth: number): Ancestor[] {
    const text = parent.path.join('.');
    const args = parent.args?.map((arg) => this.types.resolve(arg, context));
    const value = this.names.find(context.scope, parent, 'value');
    if (value.kind !== 'declared') return [{ type: this.types.of(value, args, text) }];
    // A class is a type of the same name, and so is `declare const Socket: { new (): Socket }`.
    const type = this.names.find(value.scope, { path: [value.name] }, 'type');
    if (type.kind === 'declared' && value.rest.length === 0)
      return [{ type: this.types.of(type, args, text) }];

    const uncertainty = 'it extends a mixin';
    const where = { ...context, scope: value.scope };
    const parts = value.declarations.flatMap((item) =>
      'type' in item && item.type ? piecesOf(item.type) : [],
    );
    const bases = parts.flatMap((part): Ancestor[] => {
      if (part.kind === 'function')
        return (part.signature.mixes ?? []).map((one) => ({ type: this.types.resolve(one, where) }));
      const names = part.kind === 'computed' && depth < MOST_MIXINS ? (part.values ?? []) : [];
      return names.flatMap((name) => this.#parents(name, where, depth + 1));
    });
    const mixin = { ...unknown(text, uncertainty), adds: parts.flatMap(membersMadeBy) };
    const classes = bases.filter((base) => base.type.kind === 'named');
    return [{ type: mixin }, ...classes.map((base) => ({ ...base, uncertainty }))];
  }
}

const MOST_MIXINS = 4;

function mappedIn(type: Type): Type | undefined {
  return type.kind === 'unknown' ? type.mapped : argumentOf(type, 'Partial');
}

function piecesOf(syntax: TypeSyntax): readonly TypeSyntax[] {
  return syntax.kind === 'intersection' ? syntax.members.flatMap(piecesOf) : [syntax];
}

/** `a` in `{ new (): { a } }`. */
function membersMadeBy(syntax: TypeSyntax): string[] {
  return (syntax.kind === 'object' ? syntax.members : []).flatMap(({ type }) => {
    const made = type?.kind === 'function' ? type.signature.returns : undefined;
    return made?.kind === 'object' ? made.members.map(({ name }) => name) : [];
  });
}

function shapesOf(declared: Declared | undefined): ShapeDeclaration[] {
  return (
    declared?.declarations.filter(
      (item): item is ShapeDeclaration => item.kind === 'class' || item.kind === 'interface',
    ) ?? []
  );
}

export function classOf(declared: Declared | undefined): ShapeDeclaration | undefined {
  return shapesOf(declared).find(({ kind }) => kind === 'class');
}
