import type { Modules } from '../data/modules.js';
import type { Place } from '../errors/diagnostic.js';
import type { Target } from '../targets/target.js';
import type { ServiceDefinition } from '../plan/plan.js';
import type { LazyValue, Literal, Shape, Unknown } from '../plan/value.js';

/** The instance of `node.injected[index]`, or a member of it. */
export interface Dependency {
  kind: 'dependency';
  index: number;
  member?: readonly string[];
  optional?: true;
}

export interface LazyDependency {
  kind: 'lazy' | 'lazyAsync';
  node: ServiceNode;
  as?: LazyValue['as'];
}

export type LinkedLeaf = Literal | Unknown | Dependency | LazyDependency;

/** A value once its references point at nodes. */
export type Linked = Shape<LinkedLeaf>;

export interface Edge {
  kind: 'argument' | 'dependsOn' | 'fallback' | 'outsideScope' | 'scopeKey' | 'lazy' | 'case';
  to: ServiceNode;
  at?: Place;
  /** A lazy edge that is followed once, for a promise that the owner keeps. */
  isKept?: true;
  /** For an edge from a `$tagged` to an undecided `select`: the cases that carry the tag. Other cases have no such edge. */
  cases?: readonly ServiceNode[];
}

/**
 * - `declared`, `inline`: built from the config.
 * - `given`: an object from the `values` option.
 * - `container`: `'@container'`.
 * - `external`: a binding from the `modules` or `parent` option.
 */
export type NodeOrigin = 'declared' | 'inline' | 'given' | 'container' | 'external';

export interface ServiceNode {
  id: string;
  origin: NodeOrigin;
  definition: ServiceDefinition<Linked>;
  /** For `given`, the object. For `external`, what to ask Inversify for. For a module's `container`, its namespace. */
  value?: unknown;
  /** What must be built first, in order. A service that is named twice is here twice. */
  injected: Edge[];
  /** What may be asked for later: the fallback, `outsideScope`, the key of its named scope, and `$lazy` references. */
  deferred: Edge[];
  /** For a `select` that is left open because no variables were read: its cases, by name. */
  cases?: Map<string, ServiceNode>;
}

/** The part of a config that the `only` option keeps. */
export interface Part {
  /** The ids that `only` names. */
  ids: readonly string[];
  /** The services that those do not need, not evaluated. */
  leftOut: readonly ServiceDefinition[];
  /** The plan was itself made with `only`, so it has no record of most of what is left out. */
  isTrimmed: boolean;
}

/** The services of a plan as a graph. */
export interface Wiring {
  /** The declared services in file order, then the others. */
  nodes: ServiceNode[];
  /** What each declared id gives, private ones too. For a decorated service, that is its outermost decorator. */
  byId: Map<string, ServiceNode>;
  /** Tells which ids are private, and what a name means in each module. */
  modules: Modules;
  /** By a module's namespace: what the outside ids that it decorates give inside that module. */
  decoratedIn: Map<string, Map<string, ServiceNode>>;
  /** What `'@inner'` is for each decorator. */
  inner: Map<ServiceNode, ServiceNode>;
  /** The ids that carry each tag, in tag order. */
  tags: Map<string, string[]>;
  /** The ids that `when` left out, each with its condition as it was written. */
  absent: ReadonlyMap<string, string>;
  /** The services and cases that another choice would have, not evaluated. */
  unchosen: readonly ServiceDefinition[];
  /** The ways in which open choices can come out, each as the ids that it leaves out. */
  combinations?: readonly ReadonlySet<string>[];
  /** Set if the `only` option has left services out. */
  part?: Part;
}

/** What the full id gives to a service of the module with this namespace, or to the app for `''`. */
export function nodeSeenFrom(
  { byId, decoratedIn }: Wiring,
  id: string,
  namespace: string,
): ServiceNode | undefined {
  return decoratedIn.get(namespace)?.get(id) ?? byId.get(id);
}

/** The namespace of the module that a node belongs to, or `''`. */
export function moduleOf({ modules }: Pick<Wiring, 'modules'>, { definition }: ServiceNode): string {
  return modules.ownerOf(nameOf(definition))?.namespace ?? '';
}

/** What the tools show of a service's module. A service outside every module has neither field. */
export function membershipOf(wiring: Wiring, node: ServiceNode): { module?: string; isPrivate?: boolean } {
  const module = moduleOf(wiring, node);
  return module === '' ? {} : { module, isPrivate: !wiring.modules.isPublic(nameOf(node.definition)) };
}

/** The declared ids that the module with this namespace may use, or the public ones for `''`. */
export function visibleIds({ byId, modules }: Wiring, namespace = ''): string[] {
  return [...byId.keys()].filter((id) => !modules.hiding(id, namespace));
}

/** A node that the config does not build. */
export function outsideNode(id: string, origin: NodeOrigin, value?: unknown): ServiceNode {
  const scope = origin === 'external' ? 'transient' : 'singleton';
  const definition: ServiceNode['definition'] = { id, scope, implementation: { kind: 'provided' } };
  return { id, origin, definition, value, injected: [], deferred: [] };
}

/** A transient that no config declares, made from the instances of `members`. `define` gets their references. */
export function gatheringNode(
  id: string,
  members: readonly ServiceNode[],
  define: (references: Linked[]) => Pick<ServiceDefinition<Linked>, 'implementation' | 'args'>,
): ServiceNode {
  const references = members.map((_, index): Linked => ({ kind: 'dependency', index }));
  return {
    ...outsideNode(id, 'inline'),
    definition: { id, scope: 'transient', ...define(references) },
    injected: members.map((to) => ({ kind: 'argument', to })),
  };
}

/** The id that a node has in a container, where a case stands for its `select`. */
export function nameOf({ id, caseOf }: Pick<ServiceDefinition, 'id' | 'caseOf'>): string {
  return caseOf?.id ?? id;
}

/** The ids along a path, as a container has them: an undecided `select` and its case are one service. */
export function namesOnPath(path: readonly ServiceNode[]): string[] {
  return path.filter(({ cases }) => !cases).map(({ definition }) => nameOf(definition));
}

export function targetOf({ definition: { implementation } }: ServiceNode): Target | undefined {
  return implementation.kind === 'target' ? implementation.target : undefined;
}

export function fallbackOf(node: ServiceNode): ServiceNode | undefined {
  return node.deferred.find(({ kind }) => kind === 'fallback')?.to;
}

export function outsideScopeOf(node: ServiceNode): ServiceNode | undefined {
  return node.deferred.find(({ kind }) => kind === 'outsideScope')?.to;
}

export function scopeKeyOf(node: ServiceNode): ServiceNode | undefined {
  return node.deferred.find(({ kind }) => kind === 'scopeKey')?.to;
}

export function allEdges(node: ServiceNode): readonly Edge[] {
  return node.deferred.length === 0 ? node.injected : [...node.injected, ...node.deferred];
}

/** The edges that a build may follow, which is all but the lazy ones. */
export function buildEdges(node: ServiceNode): readonly Edge[] {
  return node.deferred.length === 0 ? node.injected : allEdges(node).filter(({ kind }) => kind !== 'lazy');
}

export function dependenciesOf(node: ServiceNode): ServiceNode[] {
  return buildEdges(node).map(({ to }) => to);
}
