import type { ParameterSyntax, TypeSyntax } from '../summary/summary.js';
import type { Overload } from './callees.js';
import type { SourcePlace } from './scope.js';
import type { Shapes } from './shapes.js';
import { mappedFrom, type NamedType, type TypeContext, type Type, unionOf, unknown } from './type.js';
import type { Types } from './types.js';

/** A parameter, or a member of one that is an object. */
export interface Parameter {
  /** A destructured parameter has no name. */
  name?: string;
  at: SourcePlace;
  /** Without its `| undefined`. */
  type?: Type;
  /** For `T | null`, the `T`. */
  nonNull?: Type;
  /** For a member of `Pick<T, K>` and the like, that type. */
  pickedBy?: NamedType;
  /** The type as it is written, where its aliases can still be told apart. */
  typeSyntax?: TypeSyntax;
  isOptional: boolean;
  /** It is optional only because its type has `| undefined`, so a call must still pass something. */
  takesUndefined: boolean;
  isRest: boolean;
  /** A `.d.ts` does not show defaults, so this is `undefined` if the JavaScript beside one cannot be read. */
  hasDefault: boolean | undefined;
  /** The keys that it is destructured into. Only `writtenPattern`, from the source or the JavaScript, shows their defaults. */
  pattern?: readonly ParameterSyntax[];
  writtenPattern?: readonly ParameterSyntax[];
  context: TypeContext;
}

/** Gives parameters their types and defaults. */
export class Parameters {
  constructor(
    private readonly types: Types,
    private readonly shapes: Shapes,
  ) {}

  of({ syntax, context, written }: Overload): Parameter[] {
    const counterparts = syntax.parameters.length > 0 ? written()?.parameters : [];
    return syntax.parameters.map((parameter, index) => {
      const counterpart = counterparts && (counterparts[index] ?? { at: parameter.at });
      return this.#describe(parameter, context, counterpart, parameter.pattern);
    });
  }

  /**
   * The members of a parameter that is an object: those that it is destructured into, or else all of its type's.
   * It is `undefined` if they cannot be listed.
   */
  membersOf({ type, pattern, writtenPattern, hasDefault, context }: Parameter): Parameter[] | undefined {
    const { members, isComplete } = type ? this.shapes.membersOf(type) : { members: [], isComplete: false };
    const takesAll = isComplete && (pattern?.some(({ isRest }) => isRest) ?? true);
    if (!pattern && !isComplete) return undefined;
    const names = [...(pattern ?? []), ...(takesAll ? members : [])].flatMap(({ name }) => name ?? []);
    return [...new Set(names)].map((name) => {
      const key = pattern?.find((item) => item.name === name);
      const member = members.find((item) => item.name === name);
      const at = member?.at ?? key?.at ?? [1, 1];
      const isKnown = hasDefault !== undefined && (writtenPattern !== undefined || !pattern);
      const counterpart = isKnown
        ? (writtenPattern?.find((item) => item.name === name) ?? { at })
        : undefined;
      const described = this.#describe(
        { ...member, name, at },
        member?.context ?? context,
        counterpart,
        key?.pattern,
      );
      if (!type || isComplete || member) return { ...described, pickedBy: member?.pickedBy };
      const body = this.types.bodyOf(type) ?? type;
      const why = body.kind === 'unknown' ? body.why : `the members of ${type.text} cannot be listed`;
      const pickedBy = body.kind === 'named' && mappedFrom(body) ? body : undefined;
      return { ...described, type: unknown(`a member of ${type.text}`, why), pickedBy };
    });
  }

  #describe(
    syntax: ParameterSyntax,
    context: TypeContext,
    written: ParameterSyntax | undefined,
    pattern: Parameter['pattern'],
  ): Parameter {
    const declared = syntax.type && this.types.resolve(syntax.type, context);
    const type = declared && this.#without('undefined', declared);
    const nonNull = type && this.#without('null', type);
    const isOptional = syntax.isOptional === true || type !== declared;
    return {
      name: syntax.name,
      at: context.scope.placeOf(syntax.at),
      type,
      nonNull: nonNull === type ? undefined : nonNull,
      typeSyntax: syntax.type,
      isOptional,
      takesUndefined: isOptional && !syntax.isOptional,
      isRest: syntax.isRest === true,
      hasDefault: written ? written.hasDefault === true : isOptional ? undefined : false,
      pattern,
      writtenPattern: written?.pattern,
      context,
    };
  }

  /** `T` for `T | undefined` or `T | null`, or for an alias of that. Any other type is returned as it is. */
  #without(keyword: 'undefined' | 'null', type: Type): Type {
    const union = this.types.bodyOf(type) ?? type;
    if (union.kind !== 'union') return type;
    const members = union.members.filter(({ key }) => key !== keyword);
    if (members.length === union.members.length) return type;
    return unionOf(members);
  }
}
