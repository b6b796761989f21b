// The other checks ask the compiler whether each service that is injected fits. This asks the opposite: whether a
// service that a list or an optional parameter was NOT given has its type all the same.
//
// The compiler compares types by their members, so by itself it would name every class with the right methods. So it is
// asked only about services that declare something which may be the type. Our own reading of types only picks those
// out, and wherever that reading has a gap, the compiler decides.
import { child } from '../../config/tree.js';
import { addToGroup } from '../../data/plain-data.js';
import { quoteList } from '../../errors/suggest.js';
import type { LoadedConfig } from '../../load-config.js';
import { areCopies } from '../../source/copies.js';
import type { Reason, Search } from '../../plan/autowire/reason.js';
import { aliasChain } from '../../plan/autowire/references.js';
import type { Parameter } from '../../source/follow/parameters.js';
import { partsOf, type Type, unknownPartOf, whyUnreadable } from '../../source/follow/type.js';
import type { ServiceNode } from '../../wiring/wiring.js';
import { reasonsOfUsable, ServiceTypes, warnOfChoice } from '../config/choices.js';

/** A list, or an optional parameter that got nothing, and the services that may have been meant for it. */
export interface LeftOutQuestion {
  reason: Reason;
  search: Search;
  /** The parameter's position, and then the names of the members that lead to it. */
  path: readonly (number | string)[];
  suspects: ServiceNode[];
}

/** One service that the compiler says has the type of a parameter which it was not given to. */
export interface LeftOut {
  loaded: LoadedConfig;
  reason: Reason;
  id: string;
}

/** The steps at which a parameter may get less than was meant, with no error. */
const MAY_GET_LESS = new Set<Reason['step']>(['all', 'optional', 'null']);
const DEEPEST_MEMBER = 4;

/** `nodes` are the services that `--types` looks at. */
export function findQuestions(loaded: LoadedConfig, nodes: readonly ServiceNode[]): LeftOutQuestion[] {
  const reasons = reasonsOfUsable(loaded).filter(({ step }) => MAY_GET_LESS.has(step));
  if (reasons.length === 0) return [];
  const types = new ServiceTypes(loaded);
  const offered = nodes.flatMap((node) => {
    const declared = declaredBy(node, types, loaded);
    return declared ? { node, declared } : [];
  });
  return reasons.flatMap((reason) => {
    const { search } = reason;
    const path = search && pathTo(reason, search, types, loaded);
    if (!search || !path) return [];
    const given = new Set(reason.ids.flatMap((id) => aliasChain(loaded.config, id)));
    const { excluded, namespace } = search.consumer;
    const isAvailable = (id: string): boolean =>
      !loaded.config.modules.hiding(id, namespace) &&
      aliasChain(loaded.config, id).every((link) => !given.has(link) && !excluded.includes(link));
    const suspects = offered.flatMap(({ node, declared }) =>
      mayDeclare(declared, search.type, loaded) && isAvailable(node.id) ? node : [],
    );
    return suspects.length > 0 ? { reason, search, path, suspects } : [];
  });
}

/** The types that a service declares, and whether it may declare more that cannot be read. */
interface DeclaredTypes {
  types: readonly Type[];
  isUnread: boolean;
}

/** It gives nothing for a service that autowiring leaves out by a documented rule. */
function declaredBy(
  { id, origin, definition }: ServiceNode,
  types: ServiceTypes,
  loaded: LoadedConfig,
): DeclaredTypes | undefined {
  if (origin !== 'declared' || definition.decorates || definition.caseOf) return undefined;
  const { settings } = loaded.config.services.get(id) ?? {};
  const called = types.targets.calledBy(settings);
  if (!called && !child(settings, 'type')) return undefined;
  const all = types.of(id);
  // A generic service fills only required parameters.
  if (all.some((type) => unknownPartOf(type)?.kind === 'open')) return undefined;
  return { types: all, isUnread: all.length === 0 || all.some((type) => whyUnreadable(type) !== undefined) };
}

function mayDeclare({ types, isUnread }: DeclaredTypes, wanted: Type, loaded: LoadedConfig): boolean {
  if (isUnread) return true;
  if (wanted.kind === 'intersection')
    return partsOf(wanted).every(
      (part) => part.kind !== 'named' || mayDeclare({ types, isUnread }, part, loaded),
    );
  return types.some((type) => {
    if (type.kind !== 'named' || wanted.kind !== 'named') return false;
    return type.id === wanted.id || (type.name === wanted.name && areCopies(type, wanted, loaded.source()));
  });
}

function pathTo(
  { slot }: Reason,
  { consumer }: Search,
  types: ServiceTypes,
  { source }: LoadedConfig,
): LeftOutQuestion['path'] | undefined {
  const target = child(consumer.settings, 'target');
  const [overload] = (target && types.targets.read(target).callee?.overloads) ?? [];
  const { parameters } = source();
  const isSlot = ({ name, at }: Parameter): boolean =>
    name === slot.name &&
    at.file === slot.at.file &&
    at.line === slot.at.line &&
    at.column === slot.at.column;
  let level = (overload ? parameters.of(overload) : []).map((parameter, index) => ({
    parameter,
    path: [index] as LeftOutQuestion['path'],
  }));
  for (let depth = 0; depth < DEEPEST_MEMBER; depth++) {
    const found = level.find(({ parameter }) => isSlot(parameter));
    if (found) return found.path;
    level = level.flatMap(({ parameter, path }) =>
      (parameters.membersOf(parameter) ?? []).map((member) => ({
        parameter: member,
        path: [...path, member.name ?? ''],
      })),
    );
  }
  return undefined;
}

/** Warns once for each parameter, of the services that the near-miss check has not named already. */
export function warnOfLeftOut(found: readonly LeftOut[]): void {
  const byReason = new Map<Reason, LeftOut[]>();
  for (const one of found) addToGroup(byReason, one.reason, one);
  for (const [reason, all] of byReason) {
    const { loaded } = all[0] as LeftOut;
    const named = loaded.report.details.flatMap((detail) =>
      detail.kind === 'near-miss' &&
      detail.service === reason.service &&
      detail.parameter === reason.parameter
        ? detail.candidates
        : [],
    );
    const ids = all.map(({ id }) => id).filter((id) => !named.includes(id));
    const [first, second] = ids;
    if (first === undefined) continue;
    warnOfChoice(loaded, reason, {
      problem: `does not get ${quoteList(ids)}, though TypeScript says that ${second ? 'they have' : 'it has'} that type`,
      advice: `Give "${first}" a "type" that names the parameter's, or say what the parameter gets`,
      offered: reason.search?.isList ? [...reason.ids, ...ids] : first,
    });
  }
}
