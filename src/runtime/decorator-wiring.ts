import { addToGroup, setOwn } from '../data/plain-data.js';
import type { DiagnosticCode } from '../errors/diagnostic.js';
import { Report } from '../errors/report.js';
import { didYouMean, quoteList } from '../errors/suggest.js';
import type { Target } from '../modules/target.js';
import { parseTarget } from '../modules/parse-target.js';
import { type Edge, type Linked, outsideNode, type ServiceNode, type Wiring } from '../plan/wiring.js';
import type { Decorated, Injection } from './kernel/read-decorators.js';
import { describeId, type UserBindings } from './kernel/user-bindings.js';
import type { Recipe } from './recipe.js';

/** The class that a target gives, `'later'` if it must first be imported asynchronously, or `undefined`. */
export type PeekTarget = (node: ServiceNode, target: Target) => unknown;

interface Candidate {
  node: ServiceNode;
  target: Target;
}

/** Wires classes by their Inversify decorators, which are known only once they are imported. */
export class DecoratorWiring {
  #byExportName: Map<string, Candidate[]> | undefined;

  /** `targets` has the target of each declared service, those that `values` replaces too. */
  constructor(
    private readonly wiring: Wiring,
    private readonly targets: () => Iterable<readonly [id: string, target: Target]>,
    private readonly userBindings: UserBindings,
  ) {}

  /** Adds the decorators' edges and hooks to the recipe. Gives `false`, and changes nothing, if imports are due. */
  apply(recipe: Recipe, decorated: Decorated, peek: PeekTarget): boolean {
    const { node } = recipe;
    const { definition } = node;
    const { at } = definition;
    const report = new Report();
    const edges: Edge[] = [];
    const progress = { isComplete: true };

    const wire = (injection: Injection | 'unknown' | undefined, where: string): Linked => {
      const fail = (code: DiagnosticCode, problem: string, hint: string): void =>
        report.error(code, at, `The ${where} of "${node.id}" ${problem}`, hint);
      if (injection === 'unknown')
        fail('missing-value', 'names no service', 'Add @inject(id), or give it "args".');
      if (typeof injection !== 'object') return undefined;
      const nodes = this.#find(injection, peek, fail);
      if (!nodes) progress.isComplete = false;
      const items = (nodes ?? []).map((to): Linked => {
        const index = node.injected.length + edges.push({ kind: 'argument', to, at }) - 1;
        return { kind: 'dependency', index };
      });
      return injection.isMultiple && nodes?.[0]?.origin !== 'external' ? items : items[0];
    };

    const args = decorated.parameters.map((injection, index) => wire(injection, `parameter ${index + 1}`));
    const properties = { ...definition.properties };
    for (const [name, injection] of decorated.properties) {
      if (Object.hasOwn(properties, name)) continue;
      const value = wire(injection, `property "${String(name)}"`);
      if (value !== undefined) setOwn(properties, name as string, value);
    }
    if (!progress.isComplete) return false;
    report.throwIfErrors();

    const declared = definition.calls ?? [];
    const added = decorated.postConstruct.filter((name) => !declared.some(({ method }) => method === name));
    node.injected.push(...edges);
    node.definition = {
      ...definition,
      args,
      properties,
      calls: [...added.map((method) => ({ method })), ...declared],
    };
    if (definition.dispose === undefined)
      recipe.disposeHooks = decorated.preDestroy.map((method) => ({ method }));
    return true;
  }

  #find(
    injection: Injection,
    peek: PeekTarget,
    fail: (code: DiagnosticCode, problem: string, hint: string) => void,
  ): ServiceNode[] | undefined {
    const { serviceIdentifier: token, isMultiple, optional, name, tags = [] } = injection;
    const label = describeId(token);
    const id = typeof token === 'symbol' ? Symbol.keyFor(token) : token;
    const external = (): ServiceNode[] => {
      const request = this.userBindings.find(token, { isMultiple, name, tags });
      return request ? [outsideNode(label, 'external', request)] : [];
    };

    let nodes = name !== undefined || tags.length > 0 ? external() : [];
    if (nodes.length === 0 && typeof id === 'string') {
      const ids = (isMultiple ? this.wiring.tags.get(id) : undefined) ?? [id];
      nodes = ids.flatMap((member) => this.wiring.byId.get(member) ?? []);
      if (id === 'container') nodes = [outsideNode(id, 'container')];
    } else if (nodes.length === 0 && typeof id === 'function') {
      const found = this.#findClass(id, peek, () => external().length > 0);
      if (!found) return undefined;
      if (found.length > 1 && !isMultiple) {
        const problem = `asks for the class ${label}, which is the target of ${quoteList(found.map((node) => node.id))}`;
        fail('bad-value', problem, 'Name one of them with @inject(\'id\'), or give the service "args".');
      }
      nodes = found.map((node) => this.wiring.byId.get(node.id) ?? node);
    }
    if (nodes.length === 0) nodes = external();
    if (nodes.length === 0 && !optional && !isMultiple) {
      const otherwise = 'Declare a service with that id or target, bind it in a module, or add @optional().';
      fail(
        'unknown-service',
        `asks for "${label}", which is not declared`,
        didYouMean(label, this.wiring.byId.keys(), otherwise),
      );
    }
    return nodes;
  }

  // Targets that are named like the class are tried first, so that most modules stay unimported.
  #findClass(
    token: { name: string },
    peek: PeekTarget,
    isExternal: () => boolean,
  ): ServiceNode[] | undefined {
    const byName = (this.#byExportName ??= this.#index());
    const matching = (candidates: readonly Candidate[]): ServiceNode[] | undefined => {
      const classes = candidates.map(({ node, target }) => peek(node, target));
      if (classes.includes('later')) return undefined;
      return candidates.filter((_, index) => classes[index] === token).map(({ node }) => node);
    };
    const isBuilt = ({ node }: Candidate): boolean => node.origin !== 'given';
    const named = byName.get(token.name) ?? [];
    const likely = matching([...named, ...(byName.get('') ?? [])].filter(isBuilt));
    if (!likely) return undefined;
    // A replaced service's module is never imported, so its export's name has to do.
    likely.push(...named.filter((candidate) => !isBuilt(candidate)).map(({ node }) => node));
    return likely.length > 0 || isExternal() ? likely : matching([...byName.values()].flat().filter(isBuilt));
  }

  #index(): Map<string, Candidate[]> {
    const nodes = new Map(
      this.wiring.nodes.filter(({ origin }) => origin !== 'inline').map((node) => [node.id, node]),
    );
    const byName = new Map<string, Candidate[]>();
    for (const [id, target] of this.targets()) {
      const node = nodes.get(id);
      const name = parseTarget(target.text).member.at(-1) ?? (target.kind === 'module' ? '' : target.text);
      if (node) addToGroup(byName, name, { node, target });
    }
    return byName;
  }
}
