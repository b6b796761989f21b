import { parseTarget } from '../../targets/parse-target.js';
import { isScalar, type Unknown } from '../../plan/value.js';
import { fallbackOf, type Linked, type ServiceNode, type Wiring } from '../../wiring/wiring.js';
import { alternativesOf, casesOf, mayBeAbsent } from './alternatives.js';
import { type ExportedValue, PRIMITIVE_TYPES, type ServiceModules, type TypeModule } from './find-modules.js';
import type { ImportList } from './import-list.js';
import { lookupType, mayBeIgnored, optionalVariable, unfold } from './linked-values.js';
import { isBindingName, propertyKey, quote, union } from './syntax.js';

export interface TypeStyle {
  /**
   * `published` types hold no value from the config, and say `unknown` where nothing is known.
   * `checked` types keep literals, and say `any` there, so that only real mistakes are found.
   */
  purpose: 'published' | 'checked';
  /** The type that a reference to this service has. */
  referTo: (node: ServiceNode) => string;
  /** What the service's target gives, if that can be said without operators. */
  resultOf?: (node: ServiceNode) => string | undefined;
  /** The type of a call of the service's target, if one is written out. */
  returnOf: (node: ServiceNode, target: string) => string | undefined;
}

/** Writes the TypeScript types of services, their targets and their values. */
export class TypeWriter {
  readonly #open: string;

  constructor(
    private readonly wiring: Wiring,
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
    const args = Array<string>(this.modules.typeArguments.get(node) ?? 0).fill('any');
    if (module) return this.#exported(module, member) + (args.length > 0 ? `<${args.join(', ')}>` : '');
    return specifier === 'global' && member.length > 0 ? `globalThis.${member.join('.')}` : this.#open;
  }

  /** What the implementation gives when it does not fail. */
  implementation(node: ServiceNode): string {
    const { implementation, partial, kind } = node.definition;
    if (node.origin === 'container' && this.style.purpose === 'published') {
      return `${this.#exported({ specifier: 'wirefile', typing: 'declared' }, ['Container'])}<Services>`;
    }
    if (implementation.kind === 'value' || implementation.kind === 'alias') {
      return this.value(implementation.value, node);
    }
    if (node.cases) return union(casesOf(node).map(this.style.referTo));
    const plain = partial ? undefined : this.style.resultOf?.(node);
    if (plain !== undefined) return plain;
    const target = this.target(node);
    if (target === undefined) return this.#open;
    if (partial) return this.#partial(node, target);
    const asKind = kind ? `, '${kind}'` : '';
    const returned = kind === 'class' || kind === 'value' ? undefined : this.style.returnOf(node, target);
    return returned === undefined ? `Built<${target}${asKind}>` : `Result<${target}, ${returned}${asKind}>`;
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
    return this.#typeOfExport(this.modules.targets.get(node), depth);
  }

  /** For a `${env:NAME}` that takes its type from an `envSchema`: the type arguments of `EnvVariable`. */
  schemaVariable({ of }: Unknown): string | undefined {
    if (of.kind !== 'env' || of.cast || of.envSchema === undefined) return undefined;
    const schema = this.#typeOfExport(this.modules.envSchemas[of.envSchema], 0);
    return schema && `${schema}, ${quote(of.name)}, ${of.fallback ? 'string' : 'never'}`;
  }

  #typeOfExport(exported: ExportedValue | undefined, depth: 0 | 1): string | undefined {
    if (!exported) return undefined;
    const { module, member } = exported;
    const path = (names: readonly string[]): readonly string[] => names.slice(0, names.length - depth);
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
        const entries = Object.entries(value.entries).map(([key, item]) => {
          const type = optionalVariable(item) && this.#lookup(item as Unknown);
          return type ? `${propertyKey(key)}?: ${type}` : `${propertyKey(key)}: ${inner(item)}`;
        });
        return entries.length === 0 ? `Record<string, ${this.#open}>` : `{ ${entries.join('; ')} }`;
      }
      case 'dependency': {
        const to = node.injected[value.index]?.to;
        if (!to) return this.#open;
        const type = memberType(this.reference(to, node), value.member ?? []);
        return value.optional && mayBeAbsent(to, this.wiring) ? `${type} | undefined` : type;
      }
      case 'lazy':
        return value.as ? this.reference(value.node, node) : `(() => ${this.reference(value.node, node)})`;
      case 'lazyAsync': {
        const promise = `Promise<${this.reference(value.node, node)}>`;
        return value.as ? promise : `(() => ${promise})`;
      }
      case 'unknown':
        return optionalVariable(value) ? `${this.#lookup(value)} | undefined` : this.#lookup(value);
      case 'literal':
        return this.#open;
    }
  }

  /** What `from` gets when it asks for `to`. */
  reference(to: ServiceNode, from?: ServiceNode): string {
    return union(alternativesOf(to, this.wiring, from).map(this.style.referTo));
  }

  /** A check reads the name from the module where it is used, so that a wrong one is an error on that line. */
  #exported(module: TypeModule, [name = 'default', ...members]: readonly string[]): string {
    const isImported = this.style.purpose === 'published' && (name === 'default' || isBindingName(name));
    const start = isImported
      ? this.imports.nameOfExport(module, name)
      : `${this.imports.nameOf(module)}.${name}`;
    return [start, ...members].join('.');
  }

  #lookup(value: Unknown): string {
    const variable = this.schemaVariable(value);
    return variable === undefined ? (lookupType(value) ?? this.#open) : `EnvVariable<${variable}>`;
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
