import { isPlainObject, mapValues } from '../../data/plain-data.js';
import { parseTarget } from '../../modules/parse-target.js';
import { type Cast, isScalar, type Unknown } from '../../plan/value.js';
import type { Linked, ServiceNode } from '../../plan/wiring.js';
import { PRIMITIVE_TYPES, type ServiceModules } from './find-modules.js';
import type { ImportList } from './import-list.js';
import { propertyKey, quote, union } from './syntax.js';

export interface TypeStyle {
  /**
   * `published` types hold no value from the config, and say `unknown` where nothing is known.
   * `checked` types keep literals, and say `any` there, so that only real mistakes are found.
   */
  purpose: 'published' | 'checked';
  /** The type that a reference to this service has. */
  referTo: (node: ServiceNode) => string;
}

const CAST_TYPES: Record<Cast, string | undefined> = {
  int: 'number',
  number: 'number',
  bool: 'boolean',
  list: 'string[]',
  json: undefined,
};

/** The type of a `${…}` that has not been read, if its form tells. */
export function lookupType({ of }: Unknown): string | undefined {
  if (of.kind === 'env') return of.cast ? CAST_TYPES[of.cast] : 'string';
  return of.kind === 'text' || of.kind === 'file' || of.kind === 'path' ? 'string' : undefined;
}

/** The lists and mappings inside a literal, in the form that written ones have. */
export function unfold(value: Linked): Linked {
  if (isScalar(value) || Array.isArray(value) || value.kind !== 'literal') return value;
  const wrap = (item: unknown): Linked => ({ kind: 'literal', value: item });
  const data = value.value;
  if (Array.isArray(data)) return data.map(wrap);
  if (isPlainObject(data)) return { kind: 'map', entries: mapValues(data, wrap) };
  return isScalar(data) ? data : value;
}

/** The entries of a value that is a mapping. */
export function entriesIn(written: Linked): Readonly<Record<string, Linked>> | undefined {
  const value = unfold(written);
  return isScalar(value) || Array.isArray(value) || value.kind !== 'map' ? undefined : value.entries;
}

export function fallbackOf(node: ServiceNode): ServiceNode | undefined {
  return node.deferred.find(({ kind }) => kind === 'fallback')?.to;
}

/** Whether a failure can leave the service `undefined`. A partial's policy is about its calls. */
export function mayBeIgnored(node: ServiceNode): boolean {
  const seen = new Set<ServiceNode>();
  for (let step: ServiceNode | undefined = node; step && !seen.has(step);) {
    const { partial, policy, implementation }: ServiceNode['definition'] = step.definition;
    if (partial) return false;
    if (policy?.ignore) return true;
    seen.add(step);
    step = implementation.kind === 'alias' ? step.injected.at(-1)?.to : fallbackOf(step);
  }
  return false;
}

/** Writes the TypeScript types of services, their targets and their values. */
export class TypeWriter {
  readonly #open: string;

  constructor(
    private readonly modules: ServiceModules,
    private readonly imports: ImportList,
    private readonly style: TypeStyle,
  ) {
    this.#open = style.purpose === 'published' ? 'unknown' : 'any';
  }

  /** What the service is to those who ask for it. `implementation` stands in for what is inferred. */
  service(node: ServiceNode, implementation?: string): string {
    const declared = this.declared(node);
    if (declared !== undefined) return mayBeIgnored(node) ? `${declared} | undefined` : declared;
    const own = implementation ?? this.implementation(node);
    return node.definition.partial ? own : union([own, ...this.#onFailure(node)]);
  }

  /** The service's `type`. */
  declared(node: ServiceNode): string | undefined {
    const text = node.definition.type?.text;
    if (text === undefined || PRIMITIVE_TYPES.has(text)) return text;
    const { specifier, member } = parseTarget(text);
    const module = this.modules.types.get(node);
    if (module) return `${this.imports.nameOf(module)}.${member.join('.') || 'default'}`;
    return specifier === 'global' && member.length > 0 ? `globalThis.${member.join('.')}` : this.#open;
  }

  /** What the implementation gives when it does not fail. */
  implementation(node: ServiceNode): string {
    const { implementation, partial, kind, args } = node.definition;
    if (node.origin === 'container' && this.style.purpose === 'published') {
      return `${this.imports.nameOf({ specifier: 'wirefile', typing: 'declared' })}.Container<Services>`;
    }
    if (implementation.kind === 'value' || implementation.kind === 'alias') {
      return this.value(implementation.value, node);
    }
    const target = this.target(node);
    if (target === undefined) return this.#open;
    if (partial) return this.#partial(node, target);
    const asKind = kind ? `, '${kind}'` : '';
    const telling = kind === 'class' || kind === 'value' ? undefined : tellingArguments(args);
    return telling === undefined ? `Built<${target}${asKind}>` : `BuiltWith<${target}, ${telling}${asKind}>`;
  }

  /** The type of the target itself, or with `depth` 1, of what it is a member of. */
  target(node: ServiceNode, depth: 0 | 1 = 0): string | undefined {
    const { implementation } = node.definition;
    const path = (member: readonly string[]): readonly string[] => member.slice(0, member.length - depth);
    if (implementation.kind === 'method') {
      const owner = this.value(implementation.owner, node);
      return memberType(`NonNullable<${owner}>`, path(implementation.member));
    }
    if (implementation.kind !== 'target') return undefined;
    const { target } = implementation;
    if (target.kind === 'global') return ['typeof globalThis', ...path(target.member)].join('.');
    const exported = this.modules.targets.get(node);
    if (!exported) return undefined;
    const { module, member } = exported;
    if (module.typing === 'none' && module.specifier.startsWith('.') && this.#open === 'any')
      return undefined;
    const [name = 'default', ...rest] = member;
    if (name !== 'default') return [`typeof ${this.imports.nameOf(module)}`, ...path(member)].join('.');
    return memberType(`Main<typeof ${this.imports.nameForDefault(module)}>`, path(rest));
  }

  value(written: Linked, node: ServiceNode, isExact = this.style.purpose === 'checked'): string {
    const value = unfold(written);
    const inner = (item: Linked): string => this.value(item, node, isExact);
    if (isScalar(value)) return scalarType(value, isExact);
    if (Array.isArray(value)) {
      if (isExact) return `[${value.map(inner).join(', ')}]`;
      return `Array<${value.length === 0 ? this.#open : union(value.map(inner))}>`;
    }
    switch (value.kind) {
      case 'map': {
        const entries = Object.entries(value.entries).map(
          ([key, item]) => `${propertyKey(key)}: ${inner(item)}`,
        );
        return entries.length === 0 ? `Record<string, ${this.#open}>` : `{ ${entries.join('; ')} }`;
      }
      case 'dependency': {
        const to = node.injected[value.index]?.to;
        return to ? memberType(this.style.referTo(to), value.member ?? []) : this.#open;
      }
      case 'lazy':
        return `(() => ${this.style.referTo(value.node)})`;
      case 'lazyAsync':
        return `(() => Promise<${this.style.referTo(value.node)}>)`;
      case 'unknown':
        return lookupType(value) ?? this.#open;
      case 'literal':
        return this.#open;
    }
  }

  #onFailure(node: ServiceNode): string[] {
    const fallback = fallbackOf(node);
    if (fallback) return [this.style.referTo(fallback)];
    return node.definition.policy?.ignore ? ['undefined'] : [];
  }

  #partial(node: ServiceNode, target: string): string {
    const { kind, calls = [], policy } = node.definition;
    const args = unfold(node.definition.args);
    let open = `ArgumentsOf<${target}>`;
    if (Array.isArray(args)) open = `After<${open}, ${args.length}>`;
    else if (!isScalar(args) && args.kind === 'map')
      open = `Merging<${open}, ${union(Object.keys(args.entries).map(quote))}>`;
    else if (args !== undefined) open = 'any[]';

    const made = `Made<${target}${kind ? `, '${kind}'` : ''}>`;
    const hooks = calls.map(({ method }) => memberType(`Settled<${made}>`, method.split('.')));
    const promised = `Promise<Settled<${made}>>`;
    let result = hooks.length === 0 ? made : `AfterHooks<${made}, ${union(hooks)}>`;
    if (calls.some(({ until }) => until !== undefined)) result = promised;
    else if (policy?.retry) result = `${result} | ${promised}`;
    const others = this.#onFailure(node);
    if (others.length > 0) result = `OrElse<${result}, ${union(others)}>`;
    return `PartialOf<${open}, ${result}>`;
  }
}

function memberType(owner: string, member: readonly string[]): string {
  return member.reduce((type, name) => `Member<${type}, ${quote(name)}>`, owner);
}

function scalarType(value: unknown, isExact: boolean): string {
  if (value === null || value === undefined) return String(value);
  if (!isExact) return typeof value;
  if (typeof value === 'string') return quote(value);
  return typeof value === 'boolean' || Number.isFinite(value) ? JSON.stringify(value) : typeof value;
}

/** Positional arguments as far as they tell overloads apart: by their number, and the kinds of the scalars. */
function tellingArguments(args: Linked): string | undefined {
  if (!Array.isArray(args)) return undefined;
  const types = args.map(unfold).map((arg) => {
    if (isScalar(arg)) return scalarType(arg, false);
    return (!Array.isArray(arg) && arg.kind === 'unknown' && lookupType(arg)) || 'any';
  });
  return types.every((type) => type === 'any') ? undefined : `[${types.join(', ')}]`;
}
