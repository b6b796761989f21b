import { describeThrown } from '../../errors/wirefile-error.js';
import type { OwnedValue } from '../names.js';
import { type ExportPath, type Namespace, pickExport, pickMember } from './pick-export.js';
import { findRegistered, LazyTarget, type Targets } from '../registered-targets.js';
import type { Target } from '../target.js';

/** Where modules come from: Node's module system, or the imports of a compiled container. */
export interface Loader {
  /** Why `loadSync` is not worth trying, or `undefined` if it is. */
  whyAsync(url: string): string | undefined;
  /** Warns of problems with the modules that a new container will use, without loading them. */
  review?(urls: readonly string[]): void;
  /** Gives `undefined` for a module that can only be loaded asynchronously. */
  loadSync(url: string): Namespace | undefined;
  load(url: string): Promise<Namespace>;
  /** Why loading failed, with the fix if there is a known one. */
  explain(url: string, error: unknown): string;
}

type ModuleKey = string | LazyTarget;

/** A module and the export to take from it, or a value that needs no import. */
type Location = { module: ModuleKey; member: ExportPath } | { module: undefined; find: () => OwnedValue };

/** Imports each target's module once, when it is first needed. A failed import is tried again next time. */
export class Registry {
  readonly #loaded = new Map<ModuleKey, Namespace>();
  readonly #loading = new Map<ModuleKey, Promise<void>>();

  constructor(
    private readonly loader: Loader,
    private readonly targets?: Targets,
  ) {}

  /** True if {@link get} cannot import this target by itself. It cannot foresee a top-level `await`. */
  needsPreload(target: Target): boolean {
    const { module } = this.#locate(target);
    return typeof module === 'string' ? this.loader.whyAsync(module) !== undefined : module !== undefined;
  }

  /** Why {@link get} cannot import this target, for a caller that cannot wait. */
  whyAsync(target: Target): string {
    const { module } = this.#locate(target);
    if (typeof module !== 'string') return 'It is a lazy() entry.';
    return this.loader.whyAsync(module) ?? 'Its module has top-level await.';
  }

  /** Lets the loader warn about the targets of a new container. */
  review(targets: readonly Target[]): void {
    this.loader.review?.(
      targets
        .filter((target) => target.kind === 'module')
        .filter(({ text }) => findRegistered(this.targets, text)?.entry === undefined)
        .map(({ url }) => url),
    );
  }

  /** The target, imported now if need be, or `undefined` if it can only be imported asynchronously. */
  get(target: Target): OwnedValue | undefined {
    const location = this.#locate(target);
    if (location.module === undefined) return location.find();
    const { module, member } = location;
    let namespace = this.#loaded.get(module);
    if (!namespace && typeof module === 'string' && !this.#loading.has(module)) {
      namespace = this.loader.loadSync(module);
      if (namespace) this.#loaded.set(module, namespace);
    }
    return namespace && pickExport(namespace, member);
  }

  async getAsync(target: Target): Promise<OwnedValue> {
    const location = this.#locate(target);
    if (location.module === undefined) return location.find();
    const { module, member } = location;
    if (!this.#loaded.has(module)) await (this.#loading.get(module) ?? this.#load(module));
    return pickExport(this.#loaded.get(module) ?? {}, member);
  }

  /** Why `error` kept the target from loading. */
  explain(target: Target, error: unknown): string {
    const { module } = this.#locate(target);
    return typeof module === 'string' ? this.loader.explain(module, error) : describeThrown(error);
  }

  #load(module: ModuleKey): Promise<void> {
    const load = async (): Promise<void> => {
      const namespace = await (typeof module === 'string' ? this.loader.load(module) : module.load());
      // A `lazy()` function may pick the class itself.
      const isNamespace = typeof namespace === 'object' && namespace !== null;
      const picked = typeof namespace === 'function' ? { default: namespace } : {};
      this.#loaded.set(module, isNamespace ? (namespace as Namespace) : picked);
    };
    const loading = load().finally(() => this.#loading.delete(module));
    this.#loading.set(module, loading);
    return loading;
  }

  #locate(target: Target): Location {
    const withoutImport = (root: unknown, member: readonly string[], label: string): Location => ({
      module: undefined,
      find: () => pickMember(root, member, label),
    });
    if (target.kind === 'direct') return withoutImport(target.value, [], target.text);
    const { entry, member = [] } = findRegistered(this.targets, target.text) ?? {};
    if (entry instanceof LazyTarget) {
      const [name, ...rest] = entry.exportName?.split('.') ?? [];
      return { module: entry, member: [name, ...rest, ...member] };
    }
    if (entry !== undefined || target.kind === 'named') return withoutImport(entry, member, target.text);
    if (target.kind === 'global') return withoutImport(globalThis, target.member, 'global');
    return { module: target.url, member: target.member };
  }
}
