import { child, itemsOf, type Tree } from '../../config/tree.js';
import { HOOK_KEYS } from '../../data/service-keys.js';
import { childPath } from '../../errors/diagnostic.js';
import type { LoadedConfig } from '../../load-config.js';
import { isScalar } from '../../plan/value.js';
import { allEdges, type Linked, type ServiceNode } from '../../wiring/wiring.js';
import { type GivenIds, listGiven, type LockedService, type LockedServices } from './lock.js';
import { targetName } from './target-name.js';

/** Describes the wiring of one environment, which was loaded without its variables so that every branch is in it. */
export function lockServices(loaded: LoadedConfig): LockedServices {
  const services = new Map<string, LockedService>();
  const parameters = parametersByValue(loaded);
  for (const node of loaded.wiring.nodes) {
    // Scanned classes that cannot be wired are mostly entities and errors, and nothing is given them.
    if ((node.origin !== 'declared' && node.origin !== 'given') || node.definition.unwired) continue;
    const settings = loaded.config.services.get(node.id)?.settings;
    new ServiceLocker({ loaded, services, parameters }, node.id, node).lock(settings);
  }
  return services;
}

/** The parameter that each autowired value is for. The items of a list are here too, for a rest parameter. */
function parametersByValue({ reasons }: LoadedConfig): Map<Tree, string> {
  const parameters = new Map<Tree, string>();
  for (const [tree, { parameter }] of reasons) {
    for (const value of [tree, ...itemsOf(tree)]) parameters.set(value, parameter);
  }
  return parameters;
}

/** What an app's own Inversify binds is left out, so that the lock is the same with and without `--options`. */
function isOurs({ origin }: ServiceNode): boolean {
  return origin !== 'external';
}

interface LockContext {
  loaded: LoadedConfig;
  services: Map<string, LockedService>;
  parameters: ReadonlyMap<Tree, string>;
}

/** Adds one service to the lock, and each of its inline services after it. */
class ServiceLocker {
  readonly #gets = new Map<string, GivenIds>();
  readonly #places = new Map<string, string>();

  constructor(
    private readonly context: LockContext,
    private readonly id: string,
    private readonly node: ServiceNode,
  ) {}

  /** `settings` are the service's keys in the config, which lead to the names of autowired parameters. */
  lock(settings: Tree | undefined): void {
    const { node } = this;
    const { implementation, scope, when, args, properties = {}, calls = [] } = node.definition;
    const hasScope = node.origin !== 'inline' && implementation.kind !== 'alias' && !node.cases;
    this.context.services.set(this.id, {
      target: targetName(node, this.context.loaded),
      scope: hasScope ? scope : undefined,
      conditional: when?.value === false ? 'never' : when !== undefined,
      gets: this.#gets,
      places: this.#places,
    });

    if (implementation.kind === 'method') this.#addValue('target', implementation.owner, undefined);
    if (implementation.kind === 'value' || implementation.kind === 'alias')
      this.#addValue('value', implementation.value, child(settings, 'value'));
    this.#addArguments('args', args, child(settings, 'args'));
    for (const [name, value] of Object.entries(properties))
      this.#addValue(`properties.${name}`, value, child(child(settings, 'properties'), name));
    for (const [index, call] of calls.entries()) {
      const tree = child(itemsOf(child(settings, 'calls'))[index], 'args');
      const ids = this.#idsIn(call.args, tree);
      if (ids.length > 0) this.#add(`calls.${call.method}`, ids, false);
    }
    for (const key of HOOK_KEYS) {
      const hook = node.definition[key];
      if (hook) this.#addArguments(`${key}.args`, hook.args, child(child(settings, key), 'args'));
    }
    for (const { kind, to } of allEdges(node)) {
      if (kind === 'argument' || kind === 'lazy' || !isOurs(to)) continue;
      this.#add(kind === 'case' ? 'cases' : kind, [to.id], kind === 'case' || kind === 'dependsOn');
    }
  }

  #addArguments(slot: string, args: Linked, tree: Tree | undefined): void {
    if (!Array.isArray(args) || child(tree, '$tagged')) {
      this.#addValue(slot, args, tree);
      return;
    }
    for (const [index, arg] of args.entries())
      this.#addValue(childPath(slot, index), arg, itemsOf(tree)[index]);
  }

  /** Each key of a mapping is a slot of its own. All that a list holds, at any depth, is one slot. */
  #addValue(path: string, value: Linked, tree: Tree | undefined, place = path): void {
    if (isScalar(value)) return;
    const parameter = tree && this.context.parameters.get(tree);
    const slot = parameter ?? path;
    const isTag = (child(tree, '$tagged') ?? child(tree, '$taggedMap')) !== undefined;
    if (!Array.isArray(value) && value.kind === 'map' && !isTag) {
      for (const [key, item] of Object.entries(value.entries))
        this.#addValue(childPath(slot, key), item, child(tree, key), childPath(place, key));
      return;
    }
    if (!this.#places.has(slot)) this.#places.set(slot, place);
    const ids = this.#idsIn(value, tree);
    // A list that autowiring or a tag fills is shown even when it is empty, since that is worth a look.
    const isCollected = isTag || (tree && this.context.loaded.reasons.get(tree)?.step === 'all');
    const isRestItem =
      parameter !== undefined && tree !== undefined && !this.context.loaded.reasons.has(tree);
    if (ids.length > 0 || isCollected) this.#add(slot, ids, Array.isArray(value) || isTag || isRestItem);
  }

  #add(slot: string, ids: readonly string[], isList: boolean): void {
    const all = [...listGiven(this.#gets.get(slot)), ...ids];
    this.#gets.set(slot, isList || all.length !== 1 ? all : (all[0] ?? ''));
  }

  #idsIn(value: Linked, tree: Tree | undefined): string[] {
    if (isScalar(value)) return [];
    if (Array.isArray(value)) return value.flatMap((item, index) => this.#idsIn(item, itemsOf(tree)[index]));
    switch (value.kind) {
      case 'map':
        return Object.entries(value.entries).flatMap(([key, item]) =>
          this.#idsIn(item, child(tree, key)).map((id) => (id === key ? id : `${id} (as ${key})`)),
        );
      case 'lazy':
      case 'lazyAsync':
        return isOurs(value.node) ? [`${value.node.id} (lazy)`] : [];
      case 'dependency': {
        const edge = this.node.injected[value.index];
        if (!edge || !isOurs(edge.to)) return [];
        if (edge.to.origin === 'inline') return this.#lockInline(edge.to, child(tree, '$inline'));
        const member = value.member?.length ? `#${value.member.join('.')}` : '';
        return (edge.cases ?? [edge.to]).map(({ id }) => id + member);
      }
      default:
        return [];
    }
  }

  /** An inline service is named after its class and not its position, so that adding one renames no other. */
  #lockInline(inline: ServiceNode, settings: Tree | undefined): string[] {
    // Inversify's `@multiInject` gathers its services in a list that is an inline service itself.
    if (inline.definition.implementation.kind !== 'target' && !settings && !inline.definition.at)
      return inline.injected.flatMap(({ to }) => (isOurs(to) ? to.id : []));
    const name = `${this.id} > ${targetName(inline, this.context.loaded).replace(/^.*[#/]/, '')}`;
    let id = name;
    for (let count = 2; this.context.services.has(id); count++) id = `${name} ${count}`;
    new ServiceLocker(this.context, id, inline).lock(settings);
    return [id];
  }
}
