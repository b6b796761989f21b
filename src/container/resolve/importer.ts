import { ConfigError } from '../../errors/wirefile-error.js';
import { inferKind } from '../../targets/call-target.js';
import type { Registry } from '../../targets/load/registry.js';
import type { OwnedValue } from '../../targets/names.js';
import type { Target } from '../../targets/target.js';
import { type ServiceNode, targetOf } from '../../wiring/wiring.js';
import { checkUsable } from '../build/target-run.js';
import type { Events } from '../state/events.js';
import { Failure } from '../state/failure.js';
import type { Service } from '../state/service.js';
import type { Catalog } from './catalog.js';
import type { DecoratedServices } from './decorated-services.js';

/** A target that can only be imported asynchronously. */
export interface DueImport {
  node: ServiceNode;
  target: Target;
  /** It is imported only to see whether it is the class that a decorator names, so a failed import is not an error. */
  isGuess?: boolean;
}

/** Imports the targets of a service and of all that it needs, before any of them is built. */
export class Importer {
  /** Why an async import last failed. `get` cannot try it again, so it reports this. */
  readonly #importFailures = new Map<ServiceNode, Failure>();
  readonly #announced = new Set<ServiceNode>();

  constructor(
    private readonly catalog: Catalog,
    private readonly registry: Registry,
    private readonly decorated: DecoratedServices,
    private readonly events: Events,
  ) {}

  /** For `get`, which cannot wait. */
  importNow(service: Service): void {
    const [due] = this.#importGraph(service);
    if (!due) return;
    const problem = `has a target, ${due.target.text}, that can only be imported asynchronously. Use getAsync(), or set "preload: true".`;
    throw this.#importFailures.get(due.node) ?? new Failure('async-service', due.node, problem);
  }

  /** Gives a promise only if there is something to wait for. */
  importSoonest(service: Service): Promise<void> | undefined {
    const due = service.resolve ? [] : this.#importGraph(service);
    if (due.length === 0) return undefined;
    return this.importAll(due).then(() => {
      const failed = due.find(({ node, isGuess }) => !isGuess && this.#importFailures.has(node));
      if (failed) throw this.#importFailures.get(failed.node) as Failure;
      // Decorators may have added to the graph.
      return this.importSoonest(service);
    });
  }

  /** Imports `all` the targets, or none, as far as that needs no waiting. Gives those that `get` could not import. */
  preload(all: boolean): DueImport[] {
    return this.catalog.wiring.nodes.flatMap((node) => {
      const target = node.definition.unwired ? undefined : targetOf(node);
      if (!target) return [];
      return this.registry.needsPreload(target) || (all && !this.#import(node, target))
        ? { node, target }
        : [];
    });
  }

  /** Throws for the mistakes in any service's decorators. It is for when every target has been imported. */
  checkDecorators(): void {
    this.decorated.checkAll((node, target) => this.#peek(node, target, []));
  }

  whyDue({ target }: DueImport): string {
    return this.registry.whyAsync(target);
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

  /** Imports what can be imported now, and gives the rest. */
  #importGraph(root: Service): DueImport[] {
    const due: DueImport[] = [];
    const reached = new Set([root]);
    for (const service of reached) {
      if (service.resolve) continue;
      const { node } = service;
      if (node.definition.unwired) throw new ConfigError(node.definition.unwired);
      if (!service.target) this.#importTarget(service, due);
      for (const { to } of node.injected) reached.add(this.catalog.of(to));
      for (const { kind, to } of node.deferred) {
        if (kind === 'outsideScope' || kind === 'scopeKey') reached.add(this.catalog.of(to));
      }
    }
    if (due.length === 0) this.decorated.checkShape(root, reached);
    return due;
  }

  #importTarget(service: Service, due: DueImport[]): void {
    const { node } = service;
    const target = targetOf(node);
    if (!target) return;
    const found = this.#import(node, target);
    if (!found) {
      due.push({ node, target });
      return;
    }
    const { kind = inferKind(found) } = node.definition;
    const imported = { value: found.value, owner: found.owner, kind };
    checkUsable(node, imported);
    const isWired = this.decorated.wire(service, imported, (other, guess) => this.#peek(other, guess, due));
    if (isWired) service.target = imported;
  }

  #peek(node: ServiceNode, target: Target, due: DueImport[]): OwnedValue | 'later' | undefined {
    try {
      const found = this.#import(node, target);
      if (found || this.#importFailures.has(node)) return found;
      due.push({ node, target, isGuess: true });
      return 'later';
    } catch {
      // That service fails when it is asked for. It is not the class that was looked for.
      return undefined;
    }
  }

  #import(node: ServiceNode, target: Target): OwnedValue | undefined {
    const since = this.events.now();
    let found: OwnedValue | undefined;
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
}
