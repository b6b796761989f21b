import type { MergedConfig, MergedService } from '../../config/merge/merge-layers.js';
import { child, scalarOf, textOf, type Tree } from '../../config/tree.js';
import { lowerFirst } from '../../discover/find-names.js';
import { formatPlace } from '../../errors/diagnostic.js';
import { packageOfOutside } from '../../source/copies.js';
import type { Callee } from '../../source/follow/callees.js';
import { mayImplement } from '../../source/follow/hidden-types.js';
import { isTypeScript } from '../../source/follow/scope.js';
import {
  awaited,
  isSame,
  mappedFrom,
  type NamedType,
  type Type,
  whyUnreadable,
} from '../../source/follow/type.js';
import type { SourceReader } from '../../source/source-reader.js';
import type { TargetReader } from './read-targets.js';
import type { NearMiss } from './reason.js';
import { aliasChain, aliasedBy, referredBy } from './references.js';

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
  #lists: { id: string; list: Type; item: Type }[] | undefined;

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

  /** The services that are themselves lists of `wanted`, such as a factory that returns `Guard[]`. */
  listsOf(wanted: NamedType): NearMiss[] {
    this.#lists ??= [...this.config.services].flatMap(([id, { settings, caseOf, unwired }]) => {
      if (caseOf ?? unwired ?? child(settings, 'decorates')) return [];
      const type = this.#shownType(settings);
      const list = type && (this.source.types.bodyOf(type) ?? type);
      return list?.kind === 'list' ? { id, list, item: list.item } : [];
    });
    return this.#lists
      .filter(({ item }) => this.#fits(item, wanted))
      .map(({ id, list }) => ({
        id,
        kind: 'list',
        why: `it is a whole ${list.text}, whose items are not services`,
      }));
  }

  #list(): Map<string, Unreadable> {
    const all = new Map<string, Unreadable>();
    for (const [id, { settings, caseOf, cases, isAlias, replaced }] of this.config.services) {
      // A replacement has the types of the original, and an alias those of its service.
      if (caseOf ?? replaced?.[0] ?? child(settings, 'decorates') ?? child(settings, 'type')) continue;
      const unreadable = cases
        ? this.#ofSelect([...cases.values()])
        : !isAlias && this.#describe(id, settings);
      if (unreadable) all.set(id, unreadable);
    }
    return all;
  }

  #describe(id: string, settings: Tree): Unreadable | undefined {
    const facts = this.targets.calledBy(settings);
    if (!facts) return { why: 'it has no "type"', mayBe: (wanted) => this.#valueMayBe(id, settings, wanted) };
    const { callee, result, inferred, isForeign, why = 'its target cannot be read' } = facts;
    if (inferred) return undefined;
    if (callee?.instance) return this.#ofClass(callee.instance) ?? this.#ofPart(callee.instance);
    const exported = callee?.kind === 'value' && this.#exportedType(settings);
    if (exported)
      return { why: 'it is a value, and has no "type"', mayBe: (wanted) => this.#fits(exported, wanted) };
    if (callee) return this.#ofFactory(callee, result, isForeign) ?? (result && this.#ofPart(result));
    // A package's class is the type of that name. Its function may return any of that package's types.
    const isClass = result?.kind === 'named' && /^\p{Lu}/u.test(result.name);
    const from = result?.kind === 'named' ? packageOfOutside(result) : undefined;
    return isClass
      ? undefined
      : { why, mayBe: (wanted) => from !== undefined && packageOfOutside(wanted) === from };
  }

  /** A `select` has only the types that all its cases have, so one case without `implements` takes it out of a list. */
  #ofSelect(cases: readonly MergedService[]): Unreadable {
    const caseMayBe = ({ settings: own }: MergedService, wanted: NamedType): boolean => {
      const id = aliasChain(this.config, aliasedBy(this.config, own) ?? '').at(-1) ?? '';
      const settings = this.config.services.get(id)?.settings ?? own;
      const types = [this.targets.typeOf(settings), this.targets.resultOf(settings)];
      if (types.some((type) => type && this.#fits(type, wanted))) return true;
      return this.#describe(id, settings)?.mayBe(wanted) === true;
    };
    return {
      why: 'not all of its cases are known to have that type',
      mayBe: (wanted) => cases.some((one) => caseMayBe(one, wanted)),
    };
  }

  /** For a service that calls no target: a provided one, an export that is used as it is, an inline service or a member. */
  #valueMayBe(id: string, settings: Tree, wanted: NamedType): boolean {
    if (child(settings, 'provided')) return id.endsWith(wanted.name);
    const type = this.#shownType(settings);
    if (type && type.kind !== 'unknown') return this.#fits(type, wanted);
    // Of a member whose type does not show, only the name is left to go by.
    const name = memberPathOf(child(settings, 'value')).at(-1);
    return name !== undefined && (name === lowerFirst(wanted.name) || name.endsWith(wanted.name));
  }

  /** What the source shows a service to be, even where autowiring makes no use of that. */
  #shownType(settings: Tree): Type | undefined {
    if (scalarOf(child(settings, 'partial')) === true) return undefined;
    const value = child(settings, 'value');
    if (value && memberPathOf(value).length > 0) return this.#memberType(value);
    return this.targets.resultOf(child(value, '$inline') ?? settings) ?? this.#exportedType(settings);
  }

  /** The declared type of `'@holder#guard'`. */
  #memberType(value: Tree): Type | undefined {
    const { config, source, targets } = this;
    const holder = aliasChain(config, referredBy(config, value) ?? '').at(-1) ?? '';
    const settings = config.services.get(holder)?.settings;
    let type =
      targets.typeOf(settings) ?? targets.resultOf(settings) ?? (settings && this.#exportedType(settings));
    for (const name of memberPathOf(value)) {
      const member = type && source.shapes.membersOf(type).members.find((one) => one.name === name);
      type = member?.type && source.types.resolve(member.type, member.context);
    }
    return type;
  }

  /** The type of the variable that the target names, as in `const auth: Guard = …` or `const auth = new Auth()`. */
  #exportedType(settings: Tree): Type | undefined {
    const target = child(settings, 'target');
    const text = textOf(target);
    const found = target && text !== undefined && this.source.find(text, target.at.origin.dir, 'value', true);
    if (!found || found.kind !== 'declared' || found.rest.length > 0) return undefined;
    const [first] = found.declarations;
    const syntax = first?.kind === 'value' ? (first.type ?? first.likelyType) : undefined;
    const type = syntax && this.source.types.resolve(syntax, { scope: found.scope, args: new Map() });
    return type?.kind === 'unknown' ? undefined : type;
  }

  #ofClass(instance: NamedType): Unreadable | undefined {
    const { shapes, callees } = this.source;
    const ancestors = shapes.ancestorsOf(instance).map(({ type }) => type);
    const lost = ancestors.find(
      (type) => type.kind === 'unknown' || (type.kind === 'named' && type.isMissing),
    );
    if (!lost) {
      const file = instance.declared?.scope.file;
      if (!file || isTypeScript(file)) return undefined;
      const why = 'its class is plain JavaScript, which cannot say "implements"';
      return { why, mayBe: (wanted) => this.#hasMethods(instance, wanted) };
    }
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

  /** `interface Admin extends Omit<Guard, 'name'> { name: 'admin' }` is a `Guard` again, though it does not say so. */
  #ofPart(type: Type): Unreadable | undefined {
    const { shapes } = this.source;
    const parts = shapes.ancestorsOf(type).filter((ancestor) => mappedFrom(ancestor.type));
    const [first] = parts;
    if (!first) return undefined;
    const names = new Set(shapes.membersOf(type).members.map(({ name }) => name));
    const hasMembersOf = (wanted: NamedType): boolean => {
      const { members } = shapes.membersOf(wanted);
      return members.length > 0 && members.every(({ name, isOptional }) => isOptional ?? names.has(name));
    };
    return {
      why: `it has all the members, but is declared only as ${first.type.text}`,
      mayBe: (wanted) =>
        parts.some((part) => this.#fits(mappedFrom(part.type) ?? part.type, wanted)) && hasMembersOf(wanted),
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
    const { types } = this.source;
    const likely = overloads.map(({ syntax: { returns, likelyReturns }, context }) => {
      const syntax = result ? undefined : (returns ?? likelyReturns);
      return syntax && awaited(types.resolve(syntax, context));
    });
    const problem = result
      ? `returns ${result.text}`
      : overloads.length > 1
        ? 'has overloads that return different types'
        : 'declares no return type';
    return {
      why: `its factory (${formatPlace(at)}) ${problem}`,
      mayBe: (wanted) => {
        if (likely.some((type) => type && this.#fits(type, wanted))) return true;
        const isUnknown = likely.length === 0 || likely.some((type) => !type || type.kind === 'unknown');
        return isUnknown && !isForeign && !hasName && undefined;
      },
    };
  }

  /** By declaration, or by its members if it is an object literal. */
  #fits(type: Type, wanted: NamedType): boolean {
    return (
      this.source.shapes.ancestorsOf(type).some((ancestor) => isSame(wanted, ancestor.type) === true) ||
      (type.kind === 'object' && this.#hasMethods(type, wanted, true))
    );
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

/** `['a', 'b']` for `'@holder#a.b'`, and nothing for any other value. */
function memberPathOf(value: Tree | undefined): string[] {
  return /^@[^@#]+#(.+)$/.exec(textOf(value) ?? '')?.[1]?.split('.') ?? [];
}
