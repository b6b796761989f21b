import { Report } from '../errors/report.js';
import { inferKind } from '../modules/call-target.js';
import type { Found } from '../modules/names.js';
import type { Registry } from '../modules/load/registry.js';
import type { Target } from '../modules/target.js';
import { checkGraphShape } from '../wiring/checks/graph-shape.js';
import { fallbackOf, type ServiceNode, targetOf } from '../wiring/wiring.js';
import type { DecoratorWiring } from './decorator-wiring.js';
import type { Events } from './events.js';
import { Failure } from './failure.js';
import { readDecorators } from '../inversify/read-decorators.js';
import { Recipe } from './recipe.js';
import { checkUsable } from './target-run.js';

/** A target that can only be imported asynchronously. */
export interface DueImport {
  node: ServiceNode;
  target: Target;
  /** It is imported only to see whether it is the class that a decorator names, so a failure is no matter. */
  isGuess?: boolean;
}

/** Imports a service and all that it needs, and binds them, before any of them is built. */
export class Preparer {
  readonly #recipes = new Map<ServiceNode, Recipe>();
  /** Why an async import last failed. `get` cannot try it again, so it reports this. */
  readonly #importFailures = new Map<ServiceNode, Failure>();
  readonly #announced = new Set<ServiceNode>();
  readonly #wiredByDecorators = new Set<ServiceNode>();

  constructor(
    private readonly registry: Registry,
    private readonly decorators: DecoratorWiring,
    private readonly events: Events,
    private readonly bind: (recipe: Recipe, dependencies: readonly Recipe[]) => void,
  ) {}

  recipeOf(node: ServiceNode): Recipe {
    let recipe = this.#recipes.get(node);
    if (!recipe) this.#recipes.set(node, (recipe = new Recipe(node)));
    return recipe;
  }

  /** Prepares `recipe`, unless some imports must be awaited first: then it gives those. */
  prepare(recipe: Recipe): DueImport[] {
    const due: DueImport[] = [];
    if (recipe.isPrepared) return due;
    const reached = new Set([recipe]);
    for (const next of reached) {
      if (next.isPrepared) continue;
      this.#load(next, due);
      for (const { to } of next.node.injected) reached.add(this.recipeOf(to));
    }
    if (due.length > 0) return due;
    if ([...reached].some(({ node, isPrepared }) => !isPrepared && this.#wiredByDecorators.has(node))) {
      const report = new Report();
      checkGraphShape([recipe.node], report);
      report.throwIfErrors();
    }
    this.#bindAll(recipe);
    return due;
  }

  /** For `get`, which cannot wait. */
  prepareNow(recipe: Recipe): void {
    const [due] = this.prepare(recipe);
    if (!due) return;
    const problem = `has a target, ${due.target.text}, that can only be imported asynchronously. Use getAsync(), or set "preload: true".`;
    throw this.#importFailures.get(due.node) ?? new Failure('async-service', due.node, problem);
  }

  async prepareAsync(recipe: Recipe): Promise<void> {
    for (let due = this.prepare(recipe); due.length > 0; due = this.prepare(recipe)) {
      await this.importAll(due);
      const failed = due.find(({ node, isGuess }) => !isGuess && this.#importFailures.has(node));
      if (failed) throw this.#importFailures.get(failed.node) as Failure;
    }
  }

  /** Imports side by side, and gives the failures. */
  async importAll(imports: readonly DueImport[]): Promise<Failure[]> {
    const importOne = async ({ node, target }: DueImport): Promise<void> => {
      const since = this.events.now();
      try {
        await this.registry.getAsync(target);
        this.#importFailures.delete(node);
        this.#announce(node, target, since);
      } catch (error) {
        this.#importFailures.set(node, this.#importFailure(node, target, error));
      }
    };
    await Promise.all(imports.map(importOne));
    return imports.flatMap(({ node }) => this.#importFailures.get(node) ?? []);
  }

  #load(recipe: Recipe, due: DueImport[]): void {
    const { node } = recipe;
    const target = targetOf(node);
    if (!target || recipe.target) return;
    const found = this.#import(node, target);
    if (!found) {
      due.push({ node, target });
      return;
    }
    const { kind = inferKind(found), args, partial } = node.definition;
    checkUsable(node, { ...found, kind });
    const decorated =
      kind === 'class' && args === undefined && !partial && readDecorators(found.value as object);
    if (decorated) {
      if (!this.decorators.apply(recipe, decorated, (other, guess) => this.#peek(other, guess, due))) return;
      this.#wiredByDecorators.add(node);
    }
    recipe.target = { ...found, kind };
  }

  #peek(node: ServiceNode, target: Target, due: DueImport[]): unknown {
    try {
      const found = this.#import(node, target);
      if (found || this.#importFailures.has(node)) return found?.value;
      due.push({ node, target, isGuess: true });
      return 'later';
    } catch {
      // That service fails when it is asked for. It is not the class that was looked for.
      return undefined;
    }
  }

  #import(node: ServiceNode, target: Target): Found | undefined {
    const since = this.events.now();
    let found: Found | undefined;
    try {
      found = this.registry.get(target);
    } catch (error) {
      throw this.#importFailure(node, target, error);
    }
    if (found) this.#announce(node, target, since);
    return found;
  }

  #announce(node: ServiceNode, target: Target, since: number): void {
    if (!this.events.listener || this.#announced.has(node)) return;
    this.#announced.add(node);
    if (target.kind === 'module' || this.registry.needsPreload(target))
      this.events.emit('imported', node.id, since);
  }

  #importFailure(node: ServiceNode, target: Target, cause: unknown): Failure {
    const problem = `could not be imported from ${target.text}: ${this.registry.explain(target, cause)}`;
    return new Failure('import-failed', node, problem, { cause });
  }

  #bindAll(recipe: Recipe): Recipe {
    if (recipe.isPrepared) return recipe;
    const { origin, definition, injected, deferred } = recipe.node;
    const dependencies = injected.map(({ to }) => this.#bindAll(this.recipeOf(to)));
    const { scope, implementation } = definition;
    const mayFallBack = fallbackOf(recipe.node) !== undefined;
    const passesScopeOn =
      mayFallBack || origin === 'external' || dependencies.some(({ usesScope }) => usesScope);
    recipe.usesScope = scope === 'request' || (scope === 'transient' && passesScopeOn);
    recipe.reachesBack =
      origin === 'container' || deferred.length > 0 || dependencies.some(({ reachesBack }) => reachesBack);
    const { value } = implementation as { value?: { member?: unknown } };
    const isPlainAlias = implementation.kind === 'alias' && value?.member === undefined;
    recipe.isShared =
      scope === 'singleton' || (isPlainAlias && dependencies.every(({ isShared }) => isShared));
    this.bind(recipe, dependencies);
    recipe.isPrepared = true;
    return recipe;
  }
}
