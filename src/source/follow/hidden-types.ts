import { displayPath } from '../../errors/diagnostic.js';
import { isDeclarationFile } from './scope.js';
import { classOf, type Shapes } from './shapes.js';
import type { NamedType, Type } from './type.js';

/**
 * Describes a class whose `implements` clause may be missing from what can be read, as in the `.d.ts` of a mixin.
 * Its member names can rule an interface out, but never prove that the class implements it.
 */
export interface HiddenTypes {
  /** Why the clause may be missing, worded to follow a colon. */
  why: string;
  members: ReadonlySet<string>;
  /** The class's own clause is missing, not just a mixin's, so it may even implement an interface with no methods. */
  hidesOwnInterfaces: boolean;
}

export function hiddenTypesOf(type: Type, shapes: Shapes): HiddenTypes | undefined {
  const ancestors = shapes.ancestorsOf(type).map((ancestor) => ancestor.type);
  const why = ancestors.map(whyHidden).find(Boolean);
  if (why === undefined) return undefined;
  const members = ancestors.flatMap((one) =>
    one.kind === 'unknown' ? (one.adds ?? []) : shapes.membersOf(one).members.map(({ name }) => name),
  );
  const hidesOwnInterfaces = ancestors.some((one) => one.kind === 'named' && whyHidden(one) !== undefined);
  return { why, members: new Set(members), hidesOwnInterfaces };
}

/** Whether the class has every method of `wanted`, which must be an interface or an abstract class. */
export function mayImplement(
  { members, hidesOwnInterfaces }: HiddenTypes,
  wanted: NamedType,
  shapes: Shapes,
): boolean {
  const own = classOf(wanted.declared);
  if (!wanted.declared || (own && !own.isAbstract)) return false;
  const methods = shapes
    .membersOf(wanted)
    .members.filter(({ type, isOptional }) => type?.kind === 'function' && !isOptional);
  return methods.length > 0 ? methods.every(({ name }) => members.has(name)) : hidesOwnInterfaces;
}

function whyHidden(type: Type): string | undefined {
  if (type.kind === 'unknown') return type.adds?.length ? type.why : undefined;
  const declared = type.kind === 'named' ? type.declared : undefined;
  if (declared?.scope.lacksDeclarations) return `${displayPath(declared.scope.file)} has no .d.ts beside it`;
  const isExpression = declared && classOf(declared)?.isExpression && isDeclarationFile(declared.scope.file);
  return isExpression ? 'the .d.ts of a class expression does not show what it implements' : undefined;
}
