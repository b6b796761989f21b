import type { MemberSyntax, ShapeDeclaration, TypeName, TypeSyntax } from '../summary/summary.js';
import { interfacesIn, isSkipped } from '../summary/outline.js';
import type { SummaryStore } from '../summary/summary-stores.js';
import { builtInParents } from './built-ins.js';
import type { Declared, NameResolver } from './names.js';
import {
  mappedFrom,
  type TypeContext,
  type NamedType,
  partsOf,
  type Type,
  unknown,
  unknownPartOf,
} from './type.js';
import { contextOf, type Types } from './types.js';

/** A type that another extends or implements. */
export interface Ancestor {
  type: Type;
  /** Set if the source does not prove the relation. It says why, worded to follow a colon. */
  uncertainty?: string;
}

export interface Member extends MemberSyntax {
  context: TypeContext;
  /** For a member of `Pick<T, K>` and the like, that type. */
  pickedBy?: NamedType;
}

export interface Members {
  /** Nearest first. One name has several if it is overloaded. */
  members: Member[];
  /** False if something that the type is made of cannot be read. */
  isComplete: boolean;
}

const MOST_ANCESTORS = 200;
const MOST_MIXINS = 4;
/** An interface may extend a `Partial` of itself. */
const MOST_MAPPINGS = 3;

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
    const known = type.kind === 'named' && !unknownPartOf(type) ? this.#ancestors.get(type.key) : undefined;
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

  membersOf(start: Type, depth = 0): Members {
    const result: Members = { members: [], isComplete: true };
    const taken = new Set<string>();
    for (const { type, uncertainty } of this.#walk(start, (next) => this.#above(next, false))) {
      const own = uncertainty === undefined ? this.#ownMembers(type) : undefined;
      const mapped = this.#mappedMembers(type, depth);
      result.isComplete &&= mapped?.isComplete ?? own !== undefined;
      const added = (mapped?.members ?? own ?? []).filter(({ name }) => !taken.has(name));
      result.members.push(...added);
      for (const { name } of added) taken.add(name);
    }
    return result;
  }

  #ownMembers(type: Type): Member[] | undefined {
    if (type.kind === 'object') return type.members.map((member) => ({ ...member, context: type.context }));
    if (type.kind === 'intersection' || (type.kind === 'named' && type.returned?.declared)) return [];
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

  /** The members of `Pick<T, K>`, `Partial<T>` and the like. */
  #mappedMembers(type: Type, depth: number): Members | undefined {
    const whole = mappedFrom(type);
    if (!whole || type.kind !== 'named' || depth >= MOST_MAPPINGS) return undefined;
    const all = this.membersOf(whole, depth + 1);
    const members = all.members.map((member): Member => {
      const isOptional = type.name === 'Partial' || (type.name !== 'Required' && member.isOptional);
      return { ...member, isOptional: isOptional || undefined, pickedBy: type };
    });
    if (type.name !== 'Pick' && type.name !== 'Omit') return { ...all, members };
    const keys = this.#keysOf(type);
    if (!keys) return { members, isComplete: false };
    const kept = members.filter(({ name }) => keys.includes(name) === (type.name === 'Pick'));
    return { members: kept, isComplete: all.isComplete };
  }

  /** The `K` of `Pick<T, K>` or `Omit<T, K>`, if it is written out as strings. */
  #keysOf({ args: [, written] }: NamedType): string[] | undefined {
    const union = written && (this.types.bodyOf(written) ?? written);
    const keys = union?.kind === 'union' ? union.members : union && [union];
    const areStrings = keys?.every(({ kind, key }) => kind === 'primitive' && key.startsWith('"'));
    return areStrings ? keys?.map(({ key }) => JSON.parse(key) as string) : undefined;
  }

  /** Whether a `Pick` or an `Omit` leaves out something that its `T` requires, so that it is not a `T`. */
  #dropsMembers(type: Type, whole: Type): boolean {
    const keys = type.kind === 'named' ? this.#keysOf(type) : undefined;
    if (!keys || type.kind !== 'named') return false;
    const { members, isComplete } = this.membersOf(whole);
    const isDropped = ({ name, isOptional }: Member): boolean =>
      !isOptional && keys.includes(name) === (type.name === 'Omit');
    // Nobody picks every member of a type such as Node's EventEmitter, whose members cannot be listed.
    return !isComplete || members.some(isDropped);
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

  /** The direct supertypes. What a class implements counts only with `takesContracts`, since it brings no members. */
  #above(type: Type, takesContracts: boolean): Ancestor[] {
    if (type.kind === 'intersection') return partsOf(type).map((part) => ({ type: part }));
    if (type.kind === 'union' && takesContracts)
      return type.members.map((part) => ({ type: part, uncertainty: `${type.text} is a union` }));
    const whole = takesContracts ? mappedFrom(type) : undefined;
    if (whole && this.#dropsMembers(type, whole)) return [];
    if (whole) return [{ type: whole, uncertainty: `${type.text} is a mapped type` }];
    const context = type.kind === 'named' ? contextOf(type) : undefined;
    if (type.kind !== 'named') return [];
    if (type.returned?.declared) return [{ type: type.returned.declared }];
    if (!context) return builtInParents(type.id).map((parent) => ({ type: this.types.of(parent) }));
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
