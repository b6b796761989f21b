// Comparisons between two uses of one generic type, for the cases where their arguments are not simply the same.
import type { Shapes } from './shapes.js';
import {
  isCertain,
  isSame,
  isWildcard,
  type NamedType,
  partsOf,
  primitive,
  type Type,
  unknownPartOf,
} from './type.js';
import { contextOf, typeParametersOf, type Types } from './types.js';

/** Aliases may refer to themselves, as a type for JSON does. */
const DEEPEST = 5;

/** Decides which instantiations of a generic type can stand in for which others. */
export class Generics {
  constructor(
    private readonly types: Types,
    private readonly shapes: Shapes,
  ) {}

  /** `Handler<Query>` as `Handler<any>`, if the declaration is `Handler<Q extends Query>`. */
  withoutConstraints(type: NamedType): NamedType {
    const context = contextOf(type);
    const parameters = type.declared && typeParametersOf(type.declared);
    if (!context || !parameters) return type;
    const args = type.args.map((arg, index) => {
      const constraint = parameters[index]?.constraint;
      const isOwn = constraint && this.types.resolveArgument(constraint, context).key === arg.key;
      return isOwn ? primitive('any') : arg;
    });
    return { ...type, args };
  }

  /** Whether filling in the open type parameters of `offered` can make it `wanted`. */
  canInstantiate(offered: Type, wanted: Type, chosen = new Map<string, string>()): boolean {
    if (isWildcard(wanted)) return true;
    if (offered.kind === 'open') {
      // A type parameter that appears twice stands for one type.
      if ((chosen.get(offered.text) ?? wanted.key) !== wanted.key) return false;
      chosen.set(offered.text, wanted.key);
      return this.#meets(wanted, offered.constraint?.());
    }
    if (this.#isComputedFromOpen(offered)) return true;
    if (offered.kind !== wanted.kind) return false;
    const [ours, theirs] = [partsOf(offered), partsOf(wanted)];
    if (offered.kind === 'named' && wanted.kind === 'named') {
      if (offered.id !== wanted.id) return false;
      // The type parameters of a type whose declaration cannot be read are not known, so they may be anything.
      if (!offered.declared && ours.length === 0) return true;
    } else if (offered.kind !== 'list' && offered.kind !== 'tuple') {
      return offered.key === wanted.key;
    }
    return (
      ours.length === theirs.length &&
      ours.every((part, index) => this.canInstantiate(part, theirs[index] as Type, chosen))
    );
  }

  /** Whether each type argument of `offered` is that of `wanted` or a subtype of it. */
  hasNarrowerArguments(offered: NamedType, wanted: NamedType): boolean {
    return offered.args.every((arg, index) => {
      const other = wanted.args[index];
      return (
        other === undefined || isWildcard(other) || this.#isSubtype(arg, other) || this.#hasMore(arg, other)
      );
    });
  }

  /** Only a constraint that is a class or an interface is checked. TypeScript would judge any other by shape. */
  #meets(type: Type, constraint: Type | undefined): boolean {
    if (constraint?.kind !== 'named' || !constraint.declared || this.types.bodyOf(constraint)) return true;
    const isDeclared = this.shapes
      .ancestorsOf(type)
      .some((ancestor) => ancestor.type.kind === 'named' && ancestor.type.id === constraint.id);
    return isDeclared || this.#hasMembersOf(type, constraint);
  }

  /** As `Parsed<T>` is, where `Parsed` is a mapped or conditional type. It may turn out to be anything. */
  #isComputedFromOpen(type: Type): boolean {
    return unknownPartOf(type)?.kind === 'open' && this.types.bodyOf(type)?.kind === 'unknown';
  }

  /** By declaration: it extends or implements the other type, or is a part of that union or primitive. */
  #isSubtype(type: Type, other: Type, depth = 0): boolean {
    const [own, wider] = [this.#expand(type), this.#expand(other)];
    const isSubtype = (one: Type, another: Type): boolean =>
      depth < DEEPEST && this.#isSubtype(one, another, depth + 1);
    if (type.key === other.key || (own.key === wider.key && isCertain(own))) return true;
    if (own.kind === 'union') return own.members.every((member) => isSubtype(member, other));
    if (wider.kind === 'union') return wider.members.some((member) => isSubtype(type, member));
    if (own.kind === 'list' && wider.kind === 'list') return isSubtype(own.item, wider.item);
    if (own.kind === 'primitive') return primitiveOfLiteral(own.key) === wider.key;
    if (wider.key === 'object') return own.kind === 'named' || own.kind === 'object';
    return this.shapes.ancestorsOf(type).some((ancestor) => isSame(other, ancestor.type) === true);
  }

  /** What an alias stands for, if that can be read. */
  #expand(type: Type): Type {
    const body = this.types.bodyOf(type);
    return body && body.kind !== 'unknown' ? body : type;
  }

  /** By shape: it has every member of the other type, and is not just another named type with the same members. */
  #hasMore(type: Type, other: Type): boolean {
    const isEmpty = this.#requiredMembers(other).size === 0;
    const areLiterals = type.kind === 'object' && other.kind === 'object';
    return !isEmpty && this.#hasMembersOf(type, other) && (areLiterals || !this.#hasMembersOf(other, type));
  }

  #hasMembersOf(type: Type, other: Type): boolean {
    const own = this.#requiredMembers(type);
    return [...this.#requiredMembers(other)].every(([name, wanted]) => {
      const given = own.get(name);
      return own.has(name) && (!given || !wanted || isWildcard(wanted) || this.#isSubtype(given, wanted));
    });
  }

  #requiredMembers(type: Type): Map<string, Type | undefined> {
    const required = this.shapes.membersOf(type).members.filter(({ isOptional }) => !isOptional);
    return new Map(
      required.map(({ name, type: syntax, context }) => [
        name,
        syntax && this.types.resolve(syntax, context),
      ]),
    );
  }
}

/** `string` for `"a"`. A primitive that is no literal is itself. */
function primitiveOfLiteral(text: string): string {
  if (/^["`]/.test(text)) return 'string';
  if (/^-?\d/.test(text)) return 'number';
  return text === 'true' || text === 'false' ? 'boolean' : text;
}
