import { didYouMean } from '../errors/suggest.js';
import { WirefileError } from '../errors/wirefile-error.js';
import { gatheringNode, outsideNode, type ServiceNode, type Wiring } from '../wiring/wiring.js';
import type { Recipe } from './recipe.js';
import type { Resolver } from './resolver.js';

/** Finds a service by the id that a caller uses. */
export class Directory {
  readonly #recipes = new Map<string, Recipe>();
  readonly #lists = new Map<string, Recipe>();
  #declared: Map<string, ServiceNode> | undefined;

  constructor(
    readonly wiring: Wiring,
    private readonly resolver: Resolver,
  ) {}

  has(id: string): boolean {
    return this.#recipes.has(id) || this.#findNode(id) !== undefined;
  }

  find(id: string): Recipe {
    return this.#recipes.get(id) ?? this.#add(id);
  }

  /** The service that was declared under `id`, even if decorators now answer to that id. */
  findUndecorated(id: string): Recipe {
    const recipe = this.find(id);
    if (recipe.node.id === id) return recipe;
    this.#declared ??= new Map(
      this.wiring.nodes.filter(({ origin }) => origin === 'declared').map((node) => [node.id, node]),
    );
    return this.resolver.preparer.recipeOf(this.#declared.get(id) ?? recipe.node);
  }

  /** A tag's services as one transient list, so that those already built are released if a later one fails. */
  findTagged(name: string): Recipe | undefined {
    const ids = this.wiring.tags.get(name);
    if (!ids || this.#lists.has(name)) return this.#lists.get(name);
    const members = ids.map((id) => this.find(id).node);
    const list = gatheringNode(`tagged(${name})`, members, (value) => ({
      implementation: { kind: 'alias', value },
    }));
    const recipe = this.resolver.preparer.recipeOf(list);
    this.#lists.set(name, recipe);
    return recipe;
  }

  #add(id: unknown): Recipe {
    const node = this.#findNode(id);
    if (!node || typeof id !== 'string') {
      const name = typeof id === 'function' ? id.name : String(id);
      const hint = didYouMean(name, this.wiring.byId.keys(), 'container.ids lists the ones that are.');
      throw new WirefileError('unknown-service', `"${name}" is not a declared service. ${hint}`, {
        serviceId: name,
      });
    }
    const recipe = this.resolver.preparer.recipeOf(node);
    this.#recipes.set(id, recipe);
    return recipe;
  }

  #findNode(id: unknown): ServiceNode | undefined {
    if (typeof id !== 'string') return undefined;
    if (id === 'container') return outsideNode(id, 'container');
    const declared = this.wiring.byId.get(id.normalize());
    const request = declared ? undefined : this.resolver.userBindings.find(id);
    return declared ?? (request && outsideNode(id, 'external', request));
  }
}
