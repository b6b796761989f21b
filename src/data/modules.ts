import { lookUp, qualify } from './namespaces.js';

/** What a plan keeps of a config file with a `module` key: enough to tell which ids can be seen from where. */
export interface ModuleOutline {
  /** As its `module` key gives it. */
  name: string;
  /** What its ids start with. This is its name, unless it is a copy made with `as`. The entry file's is `''`. */
  namespace: string;
  /** The namespaces of the modules that its files import. */
  imports: readonly string[];
  /** Its public ids, without the namespace. */
  exports: readonly string[];
  /** The line of its `exports`, or else of its `module` key. */
  at?: { file?: string; line?: number; column?: number };
}

/** The modules of one config. Every rule of what is visible from where is here, for the planner and the container. */
export class Modules {
  readonly #byNamespace = new Map<string, ModuleOutline>();
  readonly #exported = new Map<ModuleOutline, ReadonlySet<string>>();

  constructor(readonly all: readonly ModuleOutline[] = []) {
    for (const module of all) {
      this.#byNamespace.set(module.namespace, module);
      this.#exported.set(module, new Set(module.exports.map((name) => qualify(module.namespace, name))));
    }
  }

  /** The innermost module that a file with this namespace belongs to. */
  around(namespace: string): ModuleOutline | undefined {
    if (this.all.length === 0) return undefined;
    return this.#byNamespace.get(namespace) ?? (namespace === '' ? undefined : this.ownerOf(namespace));
  }

  /** The innermost module that a service or param belongs to. */
  ownerOf(id: string): ModuleOutline | undefined {
    return this.around(id.slice(0, Math.max(0, id.lastIndexOf('.'))));
  }

  /** The module that keeps `id` private from a file with this namespace, if one does. */
  hiding(id: string, namespace = ''): ModuleOutline | undefined {
    for (let module = this.ownerOf(id); module; module = this.ownerOf(module.namespace)) {
      if (isWithin(namespace, module.namespace)) return undefined;
      if (!this.#exported.get(module)?.has(id)) return module;
    }
    return undefined;
  }

  /** Whether `id` is in the `exports` of its own module, even if that module is the entry file. */
  isExported(id: string): boolean {
    const module = this.ownerOf(id);
    return module !== undefined && this.#exported.get(module)?.has(id) === true;
  }

  /** Whether code and config outside every module may use `id`. */
  isPublic(id: string): boolean {
    return this.hiding(id) === undefined;
  }

  /**
   * The services that `name` means in a file with this namespace. The nearest wins: the file's own namespace, then the
   * exports of the modules that its module imports, then whatever else is public. Several ids mean that it is ambiguous.
   */
  find(name: string, namespace: string, exists: (id: string) => boolean): string[] {
    const module = this.around(namespace);
    const isUsable = (id: string): boolean => exists(id) && !this.hiding(id, namespace);
    const found = lookUp(name, namespace, isUsable);
    if (!module) return found === undefined ? [] : [found];
    if (found !== undefined && isWithin(found.slice(0, -name.length - 1), module.namespace)) return [found];
    // A module may write its own name in front of an id, even where it is the entry file or a copy.
    const own =
      name.startsWith(`${module.name}.`) && qualify(module.namespace, name.slice(module.name.length + 1));
    if (own && isUsable(own)) return [own];
    const imported = module.imports.map((other) => qualify(other, name)).filter(isUsable);
    return imported.length > 0 || found === undefined ? imported : [found];
  }

  /** For a name that was not found: the private service of that name in a module that this namespace's module imports. */
  privateImport(
    name: string,
    namespace: string,
    exists: (id: string) => boolean,
  ): { id: string; module: ModuleOutline } | undefined {
    const ids = this.around(namespace)?.imports.map((other) => qualify(other, name)) ?? [];
    return ids.filter(exists).flatMap((id) => {
      const module = this.hiding(id, namespace);
      return module ? { id, module } : [];
    })[0];
  }

  /** For a name that was not found: the full id of an export of that name, whose prefix was probably forgotten. */
  exportNamed(name: string): string | undefined {
    return this.all
      .filter(({ namespace, exports }) => namespace !== '' && exports.includes(name))
      .map(({ namespace }) => qualify(namespace, name))
      .find((id) => this.isPublic(id));
  }

  /** How far the service `id` is from a file with this namespace: 0 in its own module, 1 in an imported one, else 2. */
  distance(id: string, namespace: string): number {
    const module = this.around(namespace);
    if (!module) return 2;
    const owner = this.ownerOf(id);
    if (owner === module) return 0;
    return owner && module.imports.includes(owner.namespace) ? 1 : 2;
  }

  /** Of services that could each fill a parameter in a file with this namespace, those that are nearest to it. */
  nearest<Service extends { id: string }>(
    services: readonly Service[],
    namespace: string,
  ): readonly Service[] {
    if (services.length < 2 || !this.around(namespace)) return services;
    const distances = services.map(({ id }) => this.distance(id, namespace));
    const least = distances.reduce((one, other) => Math.min(one, other));
    return services.filter((_, index) => distances[index] === least);
  }

  /**
   * The full name of what a file with this namespace sets under `key`, in `services` or `params`.
   * In a module, a key that starts with the name of a module that it imports belongs to that other module.
   */
  fullKey(key: string, namespace: string): string {
    const isImported = this.around(namespace)?.imports.some((other) => key.startsWith(`${other}.`));
    return isImported ? key : qualify(namespace, key);
  }
}

/** Whether `namespace` is `outer` or lies inside it. */
export function isWithin(namespace: string, outer: string): boolean {
  return outer === '' || namespace === outer || namespace.startsWith(`${outer}.`);
}
