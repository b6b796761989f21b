import { LIMITS } from '../../data/limits.js';
import type { Modules } from '../../data/modules.js';
import type { Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { nearest, respell } from '../../errors/suggest.js';
import { MOST_SHOWN } from '../../errors/wirefile-error.js';
import { applyDecorators } from './decoration.js';
import { reportMissing, warnOfCondition } from './missing-service.js';
import { casesWithTag, checkTagKeys, collectTags, keyInTag } from './tags.js';
import type { Choices } from '../choose/choose-services.js';
import { mapDefinition, type ServiceDefinition, type Evaluated } from '../../plan/plan.js';
import { type LeafOf, mapLeaves, type Reference, type TaggedValue } from '../../plan/value.js';
import {
  type Edge,
  type Linked,
  type LinkedLeaf,
  moduleOf,
  nameOf,
  nodeSeenFrom,
  outsideNode,
  type ServiceNode,
  type Wiring,
} from '../wiring.js';

export interface LinkOptions {
  /** The `values` option. */
  values: ReadonlyMap<string, unknown>;
  /** What to ask Inversify for, if the `modules` or `parent` option binds this id. */
  findExternal?: (id: string) => unknown;
  modules: Modules;
  /** Sees each service that will be built, inline ones too. */
  visit: (service: ServiceDefinition<Evaluated>) => void;
  /** Where the mistakes of a node go. */
  reportOn: (node: ServiceNode) => Report;
}

/** Points every reference at its service, and reports the ones that name none. */
export function link(
  services: readonly ServiceDefinition<Evaluated>[],
  choices: Choices,
  options: LinkOptions,
  report: Report,
): Wiring {
  return new Linker(services, choices, options, report).wiring;
}

function newNode(definition: ServiceDefinition<Evaluated>, origin: ServiceNode['origin']): ServiceNode {
  // The definition's values are linked once every node exists.
  const unlinked = definition as ServiceDefinition<never>;
  return { id: definition.id, origin, definition: unlinked, value: undefined, injected: [], deferred: [] };
}

/** Whether this is a case of a `select` that is undecided because no variables were read. */
function isOpenCase({ id, caseOf }: ServiceDefinition<unknown>): boolean {
  return caseOf !== undefined && caseOf.id !== id;
}

class Linker {
  readonly wiring: Wiring;
  /** By id, without decorators or open cases. */
  readonly #declared = new Map<string, ServiceNode>();
  readonly #outside = new Map<string, ServiceNode>();
  readonly #reported = new Set<Place>();
  #edgeCount = 0;
  #inlineCount = 0;
  #emptyTagCount = 0;

  constructor(
    services: readonly ServiceDefinition<Evaluated>[],
    private readonly choices: Choices,
    private readonly options: LinkOptions,
    private readonly report: Report,
  ) {
    const { absent, unchosen } = choices;
    const nodes = services.map((definition) => this.#declare(definition));
    for (const node of nodes) {
      if (isOpenCase(node.definition)) this.#addCase(node);
      else this.#declared.set(node.id, node);
    }
    const tags = collectTags(this.#declared.values());
    checkTagKeys(tags, this.#declared, (id) => choices.conditions.has(id), report);
    this.wiring = {
      nodes,
      ...applyDecorators(this.#declared, absent, options.modules, report),
      modules: options.modules,
      tags,
      absent,
      unchosen,
    };
    services.forEach((definition, index) => {
      const node = nodes[index];
      if (node?.origin === 'declared') this.#link(node, definition, node);
    });
  }

  #addCase(node: ServiceNode): void {
    const { caseOf, at } = node.definition;
    const select = this.#hostOf(node);
    (select.cases ??= new Map()).set(caseOf?.name ?? '', node);
    select.injected.push({ kind: 'case', to: node, at });
  }

  /** The node that has a declared service's id: itself, or the `select` of an open case. */
  #hostOf(owner: ServiceNode): ServiceNode {
    return this.#declared.get(nameOf(owner.definition)) ?? owner;
  }

  #declare(definition: ServiceDefinition<Evaluated>): ServiceNode {
    const { values } = this.options;
    if (!values.has(definition.id)) return newNode(definition, 'declared');
    return { ...newNode({ ...definition, scope: 'singleton' }, 'given'), value: values.get(definition.id) };
  }

  /** `owner` is the declared service that `node` is, or is inline in. */
  #link(node: ServiceNode, definition: ServiceDefinition<Evaluated>, owner: ServiceNode): void {
    this.options.visit(isOpenCase(definition) ? { ...definition, id: nameOf(definition) } : definition);
    for (const reference of definition.dependsOn ?? []) this.#connect(node, 'dependsOn', reference, owner);
    node.definition = mapDefinition(definition, (value) =>
      mapLeaves<LeafOf<Evaluated>, LinkedLeaf>(value, (leaf) => this.#leaf(leaf, node, owner)),
    );
    if (definition.decorates) this.#checkCondition(definition.decorates, owner);
    const fallback = definition.policy?.fallback;
    if (fallback) this.#connect(node, 'fallback', fallback, owner);
    if (definition.scopeKey) this.#connect(node, 'scopeKey', definition.scopeKey, owner);
    if (definition.outsideScope) this.#connect(node, 'outsideScope', definition.outsideScope, owner);
  }

  #leaf(leaf: LeafOf<Evaluated>, node: ServiceNode, owner: ServiceNode): Linked {
    switch (leaf.kind) {
      case 'service': {
        const { member, optional } = leaf;
        if (optional && !this.#find(leaf, owner)) return undefined;
        const index = node.injected.length;
        return (
          this.#connect(node, 'argument', leaf, owner) && { kind: 'dependency', index, member, optional }
        );
      }
      case 'lazy':
      case 'lazyAsync': {
        const edge = this.#connect(node, 'lazy', leaf, owner);
        if (edge && leaf.as === 'promise') edge.isKept = true;
        return edge && { kind: leaf.kind, node: edge.to, as: leaf.as };
      }
      case 'tagged':
      case 'taggedMap':
        return this.#tagged(leaf, node, owner);
      case 'inline':
        return this.#inline(leaf.service, node, owner);
      default:
        return leaf;
    }
  }

  #tagged({ kind, tag, as, at }: TaggedValue, node: ServiceNode, owner: ServiceNode): Linked {
    const ids = this.wiring.tags.get(tag) ?? [];
    // An empty tag is a mistake only if it looks misspelt. Each search reads every tag, so their number is limited.
    const isUnknown = ids.length === 0 && !this.choices.conditionalTags.has(tag);
    const near = isUnknown && this.#emptyTagCount++ < MOST_SHOWN && nearest(tag, this.wiring.tags.keys());
    if (near) this.report.warn('bad-value', at, `No service has the tag "${tag}"`, respell(tag, near));
    // A composite may carry the tag that it collects.
    const host = this.#hostOf(owner);
    const entries = ids
      .filter((id) => id !== host.id && nodeSeenFrom(this.wiring, id, moduleOf(this.wiring, host)) !== host)
      .map((id): [string, Linked] => {
        const edge = this.#connect(node, as ?? 'argument', { id, at, optional: true }, owner);
        if (edge?.to.cases) edge.cases = casesWithTag(edge.to.cases, tag);
        const key = keyInTag(this.#declared.get(id) as ServiceNode, tag);
        if (as) return [key, edge && { kind: as, node: edge.to }];
        return [key, edge && { kind: 'dependency', index: node.injected.length - 1 }];
      });
    return kind === 'tagged'
      ? entries.map(([, item]) => item)
      : { kind: 'map', entries: Object.fromEntries(entries) };
  }

  #inline(definition: ServiceDefinition<Evaluated>, node: ServiceNode, owner: ServiceNode): Linked {
    const { at, start, stop, health } = definition;
    if (++this.#inlineCount + this.wiring.byId.size > LIMITS.services) this.#refuse(at, '25,000 services');
    // A transient lives and dies with its owner. One with any of these hooks must be a singleton, as its owner is.
    const hook = start ?? stop ?? health;
    if (hook && owner.definition.scope !== 'singleton') {
      const [what, hint] =
        hook === health
          ? ['have "health"', 'Declare it as a singleton service of its own, or remove "health".']
          : ['start or stop', 'Use "calls" and "dispose".'];
      const message = `An inline service of "${owner.id}" cannot ${what}, because its owner is not a singleton`;
      this.report.error('schema', hook.at, message, hint);
    }
    const scoped: ServiceDefinition<Evaluated> = {
      ...definition,
      scope: hook ? 'singleton' : 'transient',
    };
    if (owner.definition.isScanned) scoped.isScanned = true;
    const inline = newNode(scoped, 'inline');
    this.wiring.nodes.push(inline);
    this.#link(inline, scoped, owner);
    return { kind: 'dependency', index: node.injected.push({ kind: 'argument', to: inline, at }) - 1 };
  }

  #connect(
    node: ServiceNode,
    kind: Edge['kind'],
    reference: Reference & { optional?: true },
    owner: ServiceNode,
  ): Edge | undefined {
    const { id, at } = reference;
    if (++this.#edgeCount > LIMITS.values) this.#refuse(at, '1,000,000 references');
    const to = this.#find(reference, owner);
    if (to) {
      if (!reference.optional) this.#checkCondition(reference, owner);
      const edge = { kind, to, at };
      (kind === 'argument' || kind === 'dependsOn' ? node.injected : node.deferred).push(edge);
      return edge;
    }
    const name = nameOf(node.definition);
    const report = this.options.reportOn(node);
    if (id === 'inner') {
      if (owner.definition.decorates ?? owner.definition.isBroken) return undefined;
      const message = `"${name}" needs "inner", but it decorates nothing`;
      report.error('unknown-service', at, message, 'Add "decorates" with the id that it wraps.');
    } else if (!at || !this.#reported.has(at)) {
      // A reference in a param is linked once for each service that uses the param.
      if (at && report === this.report) this.#reported.add(at);
      reportMissing(name, kind, reference, this.wiring, report);
    }
    return undefined;
  }

  /** Warns of a reference to a service whose `when` is undecided, since the reference fails if that is false. */
  #checkCondition(reference: Reference, owner: ServiceNode): void {
    const when =
      this.choices.conditions.has(reference.id) && this.#declared.get(reference.id)?.definition.when;
    if (when) warnOfCondition(owner.definition, reference, when, this.report);
  }

  #find({ id, module }: Reference, owner: ServiceNode): ServiceNode | undefined {
    if (id === 'inner') return this.wiring.inner.get(this.#hostOf(owner));
    // Each module has a container of its own.
    const key = module === undefined ? id : `${module}.${id}`;
    const known = nodeSeenFrom(this.wiring, id, moduleOf(this.wiring, owner)) ?? this.#outside.get(key);
    if (known) return known;
    const external = id === 'container' ? undefined : this.options.findExternal?.(id);
    if (id !== 'container' && external === undefined) return undefined;
    const node =
      id === 'container' ? outsideNode(id, 'container', module) : outsideNode(id, 'external', external);
    this.#outside.set(key, node);
    this.wiring.nodes.push(node);
    return node;
  }

  #refuse(at: Place | undefined, what: string): void {
    this.report.error(
      'limit',
      at,
      `The config expands to more than ${what}`,
      'Split it into several containers.',
    );
    this.report.throwIfErrors();
  }
}
