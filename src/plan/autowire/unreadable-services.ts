import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { child, type Tree } from '../../config/tree.js';
import { lowerFirst } from '../../discover/find-names.js';
import { formatPlace } from '../../errors/diagnostic.js';
import { packageOfOutside } from '../../source/copies.js';
import type { Callee } from '../../source/follow/callees.js';
import { mayImplement } from '../../source/follow/hidden-types.js';
import { awaited, isSame, type NamedType, type Type, whyUnreadable } from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { TargetReader } from './read-targets.js';
import type { NearMiss } from './reason.js';

/** A service whose type the source does not show in full. */
interface Unreadable {
  why: string;
  /** What cannot be read is in a package that is not installed. */
  isMissing?: boolean;
  /** Whether it may be `wanted`, going by what can be seen. It is `undefined` if nothing speaks for or against. */
  mayBe: (wanted: NamedType) => boolean | undefined;
}

/** Knows the services whose types cannot be read, and which types each of them could have. */
export class UnreadableServices {
  #all: Map<string, Unreadable> | undefined;

  constructor(
    private readonly config: MergedConfig,
    private readonly targets: TargetReader,
    private readonly source: SourceReader,
  ) {}

  /** An id that is the name of the parameter, or of its type, speaks for any of them. */
  thatMayBe(wanted: NamedType, parameter: string | undefined): NearMiss[] {
    const names = [parameter, lowerFirst(wanted.name)];
    return [...(this.#all ??= this.#list())].flatMap(([id, { why, isMissing, mayBe }]): NearMiss | [] => {
      const verdict = names.includes(id.slice(id.lastIndexOf('.') + 1)) || mayBe(wanted);
      return verdict === false
        ? []
        : { id, kind: isMissing ? 'missing' : verdict ? 'unreadable' : 'untyped', why };
    });
  }

  #list(): Map<string, Unreadable> {
    const all = new Map<string, Unreadable>();
    for (const [id, { settings, caseOf, cases, isAlias, replaced }] of this.config.services) {
      // A replacement has the types of the original, and an alias those of its service.
      if (caseOf ?? cases ?? replaced?.[0] ?? child(settings, 'decorates') ?? child(settings, 'type'))
        continue;
      const unreadable = isAlias ? undefined : this.#describe(settings);
      if (unreadable) all.set(id, unreadable);
    }
    return all;
  }

  #describe(settings: Tree): Unreadable | undefined {
    const facts = this.targets.calledBy(settings);
    if (!facts) return { why: 'it has no "type"', mayBe: () => false };
    const { callee, result, inferred, isForeign, why = 'its target cannot be read' } = facts;
    if (inferred) return undefined;
    if (callee?.instance) return this.#ofClass(callee.instance);
    if (callee) return this.#ofFactory(callee, result, isForeign);
    // A package's class is the type of that name. Its function may return any of that package's types.
    const isClass = result?.kind === 'named' && /^\p{Lu}/u.test(result.name);
    const from = result?.kind === 'named' ? packageOfOutside(result) : undefined;
    return isClass
      ? undefined
      : { why, mayBe: (wanted) => from !== undefined && packageOfOutside(wanted) === from };
  }

  #ofClass(instance: NamedType): Unreadable | undefined {
    const { shapes, callees } = this.source;
    const ancestors = shapes.ancestorsOf(instance).map(({ type }) => type);
    const lost = ancestors.find(
      (type) => type.kind === 'unknown' || (type.kind === 'named' && type.isMissing),
    );
    if (!lost) return undefined;
    const cause =
      lost.kind === 'named' ? `"${lost.from ?? ''}" is not installed` : (whyUnreadable(lost) ?? '');
    const isNamed = lost.kind === 'unknown' && lost.name !== undefined;
    // A parent class that cannot be found may bring every method itself.
    const isParent = isNamed && callees.lineOf(instance).end?.text === lost.text;
    const isFromLostPackage = (wanted: NamedType): boolean =>
      wanted.isMissing === true &&
      ancestors.some((type) => type.kind === 'named' && packageOfOutside(type) === packageOfOutside(wanted));
    return {
      why:
        isNamed || lost.kind === 'named' ? `its supertype ${lost.text} cannot be followed: ${cause}` : cause,
      isMissing: lost.kind === 'named',
      mayBe: (wanted) =>
        isFromLostPackage(wanted) || this.#hasMethods(instance, wanted) || (isParent && undefined),
    };
  }

  #ofFactory(
    { overloads, at }: Callee,
    result: Type | undefined,
    isForeign: boolean,
  ): Unreadable | undefined {
    if (result && whyUnreadable(result) === undefined && !/^(any|unknown)$/.test(result.key))
      return undefined;
    // A return type that has another name is unlikely to be the one, and a boot warns of it anyway.
    const hasName = result?.kind === 'unknown' && result.name !== undefined && !result.text.includes('<');
    const { types, shapes } = this.source;
    const likely = overloads.map(({ syntax: { returns, likelyReturns }, context }) => {
      const syntax = result ? undefined : (returns ?? likelyReturns);
      return syntax && awaited(types.resolve(syntax, context));
    });
    const fits = (type: Type, wanted: NamedType): boolean =>
      shapes.ancestorsOf(type).some((ancestor) => isSame(wanted, ancestor.type) === true) ||
      (type.kind === 'object' && this.#hasMethods(type, wanted, true));
    const problem = result
      ? `returns ${result.text}`
      : overloads.length > 1
        ? 'has overloads that return different types'
        : 'declares no return type';
    return {
      why: `its factory (${formatPlace(at)}) ${problem}`,
      mayBe: (wanted) => {
        if (likely.some((type) => type && fits(type, wanted))) return true;
        const isUnknown = likely.length === 0 || likely.some((type) => !type || type.kind === 'unknown');
        return isUnknown && !isForeign && !hasName && undefined;
      },
    };
  }

  /** With `orProperties`, a type with no methods is compared by its properties. */
  #hasMethods(type: Type, wanted: NamedType, orProperties = false): boolean {
    const { shapes } = this.source;
    const members = new Set(shapes.membersOf(type).members.map(({ name }) => name));
    const hasProperties = (): boolean =>
      shapes.membersOf(wanted).members.every(({ name, isOptional }) => isOptional ?? members.has(name));
    return mayImplement(
      { why: '', members, hidesOwnInterfaces: orProperties && hasProperties() },
      wanted,
      shapes,
    );
  }
}
