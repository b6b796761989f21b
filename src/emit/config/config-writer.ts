import { directiveOf } from '../../config/edits.js';
import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { entriesOf, itemsOf, placeOf, scalarOf, textOf, toData, type Tree } from '../../config/tree.js';
import { mapValues, type PlainObject, setOwn } from '../../data/plain-data.js';
import { type KeyForm, SERVICE_KEYS } from '../../data/service-keys.js';
import { Report } from '../../errors/report.js';
import { isSecretKey, MASK } from '../../errors/secrets.js';
import type { LoadedConfig } from '../../load-config.js';
import { findRegistered, type Targets } from '../../targets/registered-targets.js';
import { parseTemplate } from '../../plan/read/parse-template.js';
import { envSchemaOf } from '../../plan/read/read-env-schemas.js';
import { ValueReader } from '../../plan/read/read-value.js';
import { isScalar, type Lookup, lookupsIn, type Template } from '../../plan/value.js';
import { findParamTree } from './find-param-tree.js';
import { Relocator } from './relocate.js';
import { type Masking, maskText, writeTemplate } from './write-text.js';

export interface WriterOptions {
  reveal?: boolean;
  /** The `targets` option, whose names are not paths or packages. */
  targets?: Targets;
}

/**
 * Turns the trees of a sound config back into data that means the same in the entry file: ids and params
 * are named in full, paths start there, and text that is data is escaped. Warnings go to the config's report.
 */
export class ConfigWriter {
  /** The `${…}` in what has been written so far, nested ones too, by the tree that holds them. */
  readonly lookups = new Map<Tree, Lookup[]>();
  readonly #config: MergedConfig;
  readonly #reader: ValueReader;
  readonly #relocator: Relocator;
  /** Params that a secret takes its value from, and what `bind` gives to a parameter that is named like one. */
  readonly #secretTrees = new Set<Tree>();

  constructor(
    private readonly loaded: Pick<LoadedConfig, 'config' | 'plan' | 'reasons' | 'report'>,
    private readonly options: WriterOptions,
  ) {
    const { config, plan, report } = loaded;
    this.#config = config;
    this.#reader = new ValueReader(config, plan.base, new Report(), () => {
      throw new Error('The writer asks its reader only for references.');
    });
    this.#relocator = new Relocator(plan, report);
    for (const [tree, { step, parameter }] of loaded.reasons) {
      // A rest parameter takes the items of a list.
      const secrets = step === 'bind' && isSecretKey(parameter) ? [tree, ...itemsOf(tree)] : [];
      for (const secret of secrets) this.#secretTrees.add(secret);
    }
  }

  /**
   * The params, and the keys of each service. Each case of a `select` is under an id of its own.
   * Writing a secret can show that a param is one, so it goes on until none does.
   */
  write(): { params: unknown; services: Record<string, PlainObject> } {
    const known = this.#secretTrees.size;
    const services: Record<string, PlainObject> = {};
    for (const [id, { settings, caseOf }] of this.#config.services) {
      setOwn(services, id, this.#settings(settings, isSecretKey(caseOf?.id ?? id)));
    }
    const params = this.#config.params && this.#value(this.#config.params, false);
    return this.#secretTrees.size > known ? this.write() : { params, services };
  }

  /** The `envSchema` of the app. One file can hold only one, so that of a module or a namespace gets a warning. */
  envSchema(): unknown {
    const { envSchemas } = this.#config;
    for (const [namespace, tree] of envSchemas) {
      if (namespace === '') continue;
      const message = `The printed config cannot hold the "envSchema" of "${namespace}", so it reads those variables without it`;
      this.loaded.report.warn(
        'bad-value',
        placeOf(tree.at, 'envSchema'),
        message,
        'Read the printed config, but load the original files.',
      );
    }
    const own = envSchemas.get('');
    return own && this.#target(own);
  }

  #settings(settings: Tree, hasSecretId = false): PlainObject {
    const written: PlainObject = {};
    for (const [key, tree] of entriesOf(settings)) {
      const rule = SERVICE_KEYS.get(key);
      if (rule?.isAppliedEarly) continue;
      // A policy's `fallback` is the one key inside a hook or a policy that needs rewriting and is no service key.
      const form = key === 'fallback' ? 'reference' : rule?.form;
      written[key] = this.#setting(form, tree, hasSecretId && key === 'value');
    }
    return written;
  }

  #setting(form: KeyForm | undefined, tree: Tree, isSecret = false): unknown {
    switch (form) {
      case 'target':
      case 'type':
        return this.#target(tree);
      case 'value':
        return this.#value(tree, isSecret);
      case 'hooks':
        return itemsOf(tree).map((hook) => this.#setting('hook', hook));
      case 'hook':
      case 'policy':
        return tree.kind === 'map' ? this.#settings(tree) : toData(tree);
      case 'reference':
        return this.#reference(tree);
      case 'ids':
        return itemsOf(tree).map((item) => this.#id(item));
      case 'id':
        return this.#id(tree);
      default:
        return toData(tree);
    }
  }

  #target(tree: Tree): unknown {
    const text = textOf(tree);
    if (text === undefined) return this.#data(tree, false);
    if (findRegistered(this.options.targets, text)) return text;
    return this.#reference(tree) ?? this.#relocator.target(text, tree.at.origin.dir);
  }

  #value(tree: Tree, isInSecret: boolean): unknown {
    const isSecret = isInSecret || this.#secretTrees.has(tree);
    if (tree.kind === 'scalar') return this.#scalar(tree, isSecret);
    if (tree.kind === 'list') return tree.items.map((item) => this.#value(item, isSecret));
    if (tree.at.origin.isData && [...tree.entries.keys()].some((key) => key.startsWith('$'))) {
      return { $literal: this.#data(tree, isSecret) };
    }
    const { name, operand = tree } = directiveOf(tree) ?? {};
    if (name === '$literal') return { $literal: this.#data(operand, isSecret) };
    if (name === '$inline') return { $inline: this.#settings(operand) };
    if (name === '$lazy' || name === '$lazyAsync')
      return { ...(toData(tree) as PlainObject), [name]: this.#id(operand) };
    if (name) return toData(tree);
    const written: PlainObject = {};
    for (const [key, item] of tree.entries) {
      setOwn(written, key, this.#value(item, isSecret || isSecretKey(key)));
    }
    return written;
  }

  #scalar(tree: Tree, isSecret: boolean): unknown {
    if (scalarOf(tree) === undefined) return this.#nothing();
    const text = textOf(tree);
    if (text === undefined) return this.#data(tree, isSecret);
    const masking = this.#masking(isSecret);
    const { namespace, isData } = tree.at.origin;
    if (isData) {
      // There is no escape for `???`, nor for what would be refused as a mistyped reference.
      if (text === '???' || /^[\s\u2018\u201c]+@/.test(text)) return { $literal: this.#data(tree, isSecret) };
      return writeTemplate(text === '' ? [] : [text], masking).replace(/^@/, '@@');
    }
    const reference = text === '???' ? text : this.#reference(tree);
    if (reference !== undefined) return reference;
    const isEscaped = text.startsWith('@@');
    const context = {
      at: placeOf(tree.at),
      dir: this.#reader.dirOf(tree),
      namespace,
      envSchema: envSchemaOf(namespace, this.#config),
    };
    const parts = this.#relocator.template(parseTemplate(isEscaped ? text.slice(1) : text, context));
    this.#note(tree, parts, masking);
    return (isEscaped && masking !== 'all' ? '@' : '') + writeTemplate(parts, masking);
  }

  #note(tree: Tree, parts: Template, masking: Masking): void {
    const lookups = lookupsIn(parts);
    if (lookups.length > 0) this.lookups.set(tree, lookups);
    if (masking === 'none') return;
    for (const [index, part] of parts.entries()) {
      if (typeof part === 'string' || part.kind !== 'param') continue;
      const [before, after] = [parts[index - 1], parts[index + 1]];
      const isInUrl =
        typeof before === 'string' &&
        before.endsWith(':') &&
        typeof after === 'string' &&
        after.startsWith('@');
      const source = masking === 'all' || isInUrl ? findParamTree(this.#config, part.path) : undefined;
      if (source) this.#secretTrees.add(source.tree);
    }
  }

  /** Data that is not read for references or `${…}`. */
  #data(tree: Tree, isInSecret: boolean): unknown {
    const isSecret = isInSecret || this.#secretTrees.has(tree);
    if (tree.kind === 'list') return tree.items.map((item) => this.#data(item, isSecret));
    if (tree.kind === 'map') {
      return mapValues(Object.fromEntries(tree.entries), (item, key) =>
        this.#data(item, isSecret || isSecretKey(key)),
      );
    }
    const { value } = tree;
    const masking = this.#masking(isSecret);
    if (!isScalar(value)) {
      const message = 'The options hold a function or an instance, which is printed as text';
      this.loaded.report.warn(
        'bad-value',
        placeOf(tree.at),
        message,
        'Pass it again when you load the printed config.',
      );
      return typeof value === 'function' ? `[function ${value.name}]` : '[object]';
    }
    if (masking === 'all' && (typeof value === 'number' || (typeof value === 'string' && value !== '')))
      return MASK;
    return masking === 'passwords' && typeof value === 'string' ? maskText(value) : (value ?? null);
  }

  /** A file has no word for `undefined`, but an optional reference to no service gives it. */
  #nothing(): string {
    let id = 'undefined';
    while (this.#config.services.has(id)) id += '_';
    return `@?${id}`;
  }

  #masking(isSecret: boolean): Masking {
    return this.options.reveal ? 'none' : isSecret ? 'all' : 'passwords';
  }

  #reference(tree: Tree): string | undefined {
    const { id, optional, member } = this.#reader.serviceValue(textOf(tree) ?? '', tree, '') ?? {};
    return id && `@${optional ? '?' : ''}${id}${member ? `#${member.join('.')}` : ''}`;
  }

  #id(tree: Tree): string {
    return this.#reader.reference(textOf(tree) ?? '', tree, '').id;
  }
}
