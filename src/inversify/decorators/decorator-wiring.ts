import { isObjectLike, setOwn } from '../../data/plain-data.js';
import { adviceText } from '../../errors/advice.js';
import type { DiagnosticCode } from '../../errors/diagnostic.js';
import { exportAdvice } from '../../errors/private-service.js';
import type { Hint } from '../../errors/report.js';
import { didYouMean, quoteList } from '../../errors/suggest.js';
import type { Kind } from '../../targets/target.js';
import type { Plan } from '../../plan/plan.js';
import {
  type Edge,
  gatheringNode,
  type Linked,
  moduleOf,
  nameOf,
  nodeSeenFrom,
  outsideNode,
  type ServiceNode,
  visibleIds,
  type Wiring,
} from '../../wiring/wiring.js';
import type { Bridge } from '../bridge.js';
import { ClassTokens, type PeekTarget } from './class-tokens.js';
import { describeId } from '../crossing.js';
import { type Mistake, unreadable } from './mistakes.js';
import { type Decorated, type Injection, readDecorators } from './read-decorators.js';

/** One parameter or property of the service `node`. */
interface Site {
  node: ServiceNode;
  peek: PeekTarget;
  /** `problem` finishes a sentence about the parameter or property. */
  fail: (code: DiagnosticCode, problem: string, hint: Hint, undeclared?: unknown) => void;
}

/** How decorators would wire a service. Nothing has changed until it is adopted. */
export interface Draft {
  node: ServiceNode;
  decorated: Decorated;
  edges: Edge[];
  args: Linked[];
  properties: Record<string, Linked>;
  mistakes: Mistake[];
}

const NO_ID_HINT =
  'Add @inject(id) to it, or give the service "args". If an import cycle leaves its id undefined, use LazyServiceIdentifier.';
const UNDECORATED: Decorated = { parameters: [], properties: [], postConstruct: [], preDestroy: [] };

/** Puts a draft's edges in the graph, as if the config had written its arguments and properties. Gives a way back. */
export function adopt({ node, edges, args, properties }: Draft): () => void {
  const { injected, definition } = node;
  node.injected = [...injected, ...edges];
  node.definition = { ...definition, args, properties };
  return () => void Object.assign(node, { injected, definition });
}

/** Wires classes by their Inversify decorators, which are known only once they are imported. */
export class DecoratorWiring {
  #classTokens: ClassTokens | undefined;

  /** `plan` has the target of each declared service, those that `values` replaces too. */
  constructor(
    readonly wiring: Wiring,
    private readonly plan: Pick<Plan, 'services'>,
    private readonly bridge: Pick<Bridge, 'find'>,
  ) {}

  /** What the decorators of a service's target ask for, if they wire it, or `'later'` if imports are due first. */
  draft(
    node: ServiceNode,
    target: { value: unknown; kind: Kind },
    peek: PeekTarget,
  ): Draft | 'later' | undefined {
    const { args, partial } = node.definition;
    if (target.kind !== 'class' || args !== undefined || partial || !isObjectLike(target.value))
      return undefined;
    let decorated: Decorated | undefined;
    try {
      decorated = readDecorators(target.value);
    } catch (thrown) {
      return {
        node,
        decorated: UNDECORATED,
        edges: [],
        args: [],
        properties: {},
        mistakes: [unreadable(node, thrown)],
      };
    }
    return decorated && this.#draft(node, decorated, peek);
  }

  #draft(node: ServiceNode, decorated: Decorated, peek: PeekTarget): Draft | 'later' {
    const { at } = node.definition;
    const edges: Edge[] = [];
    const mistakes: Mistake[] = [];
    const progress = { isComplete: true };

    const wire = (injection: Injection | 'unknown' | undefined, where: string): Linked => {
      const fail: Site['fail'] = (code, problem, hint, undeclared) =>
        void mistakes.push({ code, node, where, problem, hint, undeclared });
      if (injection === 'unknown') fail('missing-value', 'names no service', NO_ID_HINT);
      if (typeof injection !== 'object') return undefined;
      const nodes = this.#find(injection, { node, peek, fail });
      if (!nodes) progress.isComplete = false;
      const inject = (to: ServiceNode): Linked => {
        const index = node.injected.length + edges.push({ kind: 'argument', to, at }) - 1;
        return { kind: 'dependency', index };
      };
      const [first, ...rest] = nodes ?? [];
      if (!injection.isMultiple) return first && inject(first);
      return first?.origin === 'external' ? inject(joinedList(first, rest)) : (nodes ?? []).map(inject);
    };

    const args = decorated.parameters.map((injection, index) => wire(injection, `parameter ${index + 1}`));
    const properties = { ...node.definition.properties };
    for (const [name, injection] of decorated.properties) {
      if (Object.hasOwn(properties, name)) continue;
      const value = wire(injection, `property "${String(name)}"`);
      if (value !== undefined) setOwn(properties, name as string, value);
    }
    return progress.isComplete ? { node, decorated, edges, args, properties, mistakes } : 'later';
  }

  /** The services to inject, or `undefined` if imports are due. One from a module or the parent comes first. */
  #find(injection: Injection, site: Site): ServiceNode[] | undefined {
    const { serviceIdentifier: token, isMultiple, optional, name, tags = [], chained } = injection;
    const label = describeId(token);
    const request = this.bridge.find(token, { isMultiple, name, tags, chained });
    const external = request ? [outsideNode(label, 'external', request)] : [];
    const isList = isMultiple && typeof token !== 'function' && this.wiring.tags.has(label);
    // Only Inversify's own bindings have names and tags, so one that has the right ones is the better match.
    if (request && !isList && (name !== undefined || tags.length > 0)) return external;

    const declared =
      typeof token === 'function'
        ? this.#byClass(token, injection, site, request !== undefined)
        : this.#byId(typeof token === 'symbol' ? Symbol.keyFor(token) : token, injection, site);
    if (!declared) return undefined;
    if (declared === 'refused') return [];
    const nodes = isList || declared.length === 0 ? [...external, ...declared] : declared;
    if (this.#refusesLeftOut(injection, site)) return nodes;
    if (nodes.length === 0 && !optional && !isMultiple) {
      site.fail(
        'unknown-service',
        `asks for "${label}", which is not declared`,
        () => this.#hintFor(token),
        token,
      );
    }
    return nodes;
  }

  /** `only` chooses its services before any class is imported, so it cannot know what a decorator asks for. */
  #refusesLeftOut({ serviceIdentifier: token, isMultiple }: Injection, site: Site): boolean {
    const label = describeId(token);
    const missing = this.wiring.part?.leftOut.find(({ id, tags = [], implementation }) =>
      typeof token === 'function'
        ? implementation.kind === 'target' && implementation.target.text.endsWith(`#${label}`)
        : id === label || (isMultiple && tags.some(({ name }) => name === label)),
    );
    if (!missing) return false;
    const hint = `Add "${nameOf(missing)}" to "only", or to the "dependsOn" of this service.`;
    site.fail('unknown-service', `asks for "${nameOf(missing)}", which "only" leaves out`, hint);
    return true;
  }

  #byId(
    written: string | undefined,
    { isMultiple }: Injection,
    { node, fail }: Site,
  ): ServiceNode[] | 'refused' {
    if (written === undefined) return [];
    const id = written.normalize();
    const { modules, byId, absent, tags } = this.wiring;
    const namespace = moduleOf(this.wiring, node);
    if (id === 'container') return [outsideNode(id, 'container', namespace)];
    const inner = id === 'inner' && this.#innerOf(node);
    if (inner) return [inner];
    const tagged = isMultiple ? tags.get(written) : undefined;
    const ids = tagged ?? modules.find(id, namespace, (other) => byId.has(other) || absent.has(other));
    const hiding = ids.length === 0 && byId.has(id) && modules.hiding(id, namespace);
    if (hiding) {
      fail(
        'private-service',
        `asks for "${id}", which is private to the module "${hiding.namespace}"`,
        adviceText(exportAdvice(id, hiding)),
      );
      return 'refused';
    }
    if (!isMultiple && ids.length > 1)
      fail(
        'ambiguous',
        `asks for "${id}", which could be any of ${quoteList(ids)}`,
        'Write the full id of one.',
      );
    return ids.flatMap((member) => this.#serviceFor(node, member) ?? []);
  }

  #byClass(
    token: { name: string },
    { isMultiple, optional }: Injection,
    { node, peek, fail }: Site,
    isExternal: boolean,
  ): ServiceNode[] | undefined {
    const tokens = (this.#classTokens ??= new ClassTokens(this.wiring.nodes, this.plan));
    const inReach = (nodes: ServiceNode[] | undefined): readonly ServiceNode[] | undefined =>
      nodes && this.#inReach(nodes, node, isMultiple === true);
    let found = inReach(tokens.likely(token, peek));
    if (found?.length === 0 && !isExternal)
      found = inReach(tokens.anywhere(token, peek, !optional && !isMultiple));
    if (!found) return undefined;
    const rivals = isMultiple ? undefined : this.#rivalsAmong(found);
    if (rivals) {
      const ids = quoteList(namesOf(rivals));
      const hint = `Name one of them with @inject('id'), or give the service "args".`;
      fail('bad-value', `asks for the class ${token.name}, which is the target of ${ids}`, hint);
    }
    return namesOf(found).flatMap((id) => this.#serviceFor(node, id) ?? []);
  }

  /** Those of `nodes` that are not private to another module. Unless a list is asked for, only the nearest count. */
  #inReach(nodes: readonly ServiceNode[], asker: ServiceNode, isList: boolean): readonly ServiceNode[] {
    const { modules } = this.wiring;
    const namespace = moduleOf(this.wiring, asker);
    const visible = nodes.filter(({ definition }) => !modules.hiding(nameOf(definition), namespace));
    return isList ? visible : modules.nearest(visible, namespace);
  }

  /** Two or more that one container could have together. Where choices are open, the graph holds every case. */
  #rivalsAmong(nodes: readonly ServiceNode[]): ServiceNode[] | undefined {
    if (nodes.length < 2) return undefined;
    return (this.wiring.combinations ?? [new Set()])
      .map((leftOut) =>
        nodes.filter(({ id, definition }) => !leftOut.has(id) && !leftOut.has(nameOf(definition))),
      )
      .find((present) => namesOf(present).length > 1);
  }

  /** To a service that `decorates` an id, that id means the service that it wraps. */
  #serviceFor(asker: ServiceNode, id: string): ServiceNode | undefined {
    return asker.definition.decorates?.id === id
      ? this.#innerOf(asker)
      : nodeSeenFrom(this.wiring, id, moduleOf(this.wiring, asker));
  }

  /** An open case wraps what its `select` does. */
  #innerOf({ definition }: ServiceNode): ServiceNode | undefined {
    const name = nameOf(definition);
    return [...this.wiring.inner].find(([{ id }]) => id === name)?.[1];
  }

  #hintFor(token: Injection['serviceIdentifier']): string {
    const label = describeId(token);
    const condition = this.wiring.absent.get(label);
    if (condition !== undefined)
      return `It exists only when ${condition} is true. If it may be absent, add @optional().`;
    const redirect = `or bind it in a module with toService('id'). If it may be absent, add @optional().`;
    if (typeof token === 'function') return `Make the class ${label} a service's target, ${redirect}`;
    if (typeof token === 'symbol' && Symbol.keyFor(token) === undefined) {
      return `Only Symbol.for(id) names a service. Use that, ${redirect}`;
    }
    const otherwise = 'Declare it, or bind it in a module. If it may be absent, add @optional().';
    return didYouMean(label, visibleIds(this.wiring), otherwise);
  }
}

function namesOf(nodes: readonly ServiceNode[]): string[] {
  return [...new Set(nodes.map(({ definition }) => nameOf(definition)))];
}

/** One list of what Inversify's bindings give, which is a list itself, and then the tagged services. */
function joinedList(external: ServiceNode, tagged: readonly ServiceNode[]): ServiceNode {
  if (tagged.length === 0) return external;
  const { id } = external;
  const join = (bound: unknown[], ...rest: unknown[]): unknown[] => [...bound, ...rest];
  return gatheringNode(id, [external, ...tagged], (args) => ({
    implementation: { kind: 'target', target: { kind: 'direct', text: id, value: join } },
    args,
  }));
}
