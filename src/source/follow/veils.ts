import { displayPath } from '../../errors/diagnostic.js';
import { isDeclarationFile } from './scope.js';
import { classOf, type Shapes } from './shapes.js';
import type { NamedType, Type } from './type.js';

/** A class that may implement more than source shows. Its members tell what it cannot be, and never what it is. */
export interface Veil {
  /** A clause. */
  why: string;
  members: ReadonlySet<string>;
  /** Its own `implements` is lost, and not just a mixin's, so an interface with no methods counts too. */
  isTotal: boolean;
}

export function veilOf(type: Type, shapes: Shapes): Veil | undefined {
  const ancestors = shapes.ancestorsOf(type).map((ancestor) => ancestor.type);
  const why = ancestors.map(whyVeiled).find(Boolean);
  if (why === undefined) return undefined;
  const members = ancestors.flatMap((one) =>
    one.kind === 'unknown' ? (one.adds ?? []) : shapes.membersOf(one).members.map(({ name }) => name),
  );
  const isTotal = ancestors.some((one) => one.kind === 'named' && whyVeiled(one) !== undefined);
  return { why, members: new Set(members), isTotal };
}

/** Whether it has all the methods of an interface or an abstract class. */
export function mayBe({ members, isTotal }: Veil, wanted: NamedType, shapes: Shapes): boolean {
  const own = classOf(wanted.declared);
  if (!wanted.declared || (own && !own.isAbstract)) return false;
  const methods = shapes
    .membersOf(wanted)
    .members.filter(({ type, isOptional }) => type?.kind === 'function' && !isOptional);
  return methods.length > 0 ? methods.every(({ name }) => members.has(name)) : isTotal;
}

function whyVeiled(type: Type): string | undefined {
  if (type.kind === 'unknown') return type.adds?.length ? type.why : undefined;
  const declared = type.kind === 'named' ? type.declared : undefined;
  if (declared?.scope.lacksDeclarations) return `${displayPath(declared.scope.file)} has no .d.ts beside it`;
  const isExpression = declared && classOf(declared)?.isExpression && isDeclarationFile(declared.scope.file);
  return isExpression ? 'the .d.ts of a class expression does not show what it implements' : undefined;
}
