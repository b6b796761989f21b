import { relative } from 'node:path';
import { type Directive, directiveOf, DIRECTIVES, EDITS, siblingOf } from '../../config/edits.js';
import { findService } from '../../config/merge/find-service.js';
import type { MergedConfig } from '../../config/merge/merge-layers.js';
import { resolveName } from '../../config/merge/resolve-name.js';
import {
  child,
  keyPlaceOf,
  type MapTree,
  type Origin,
  placeOf,
  textOf,
  toData,
  type Tree,
} from '../../config/tree.js';
import { lookUp } from '../../data/namespaces.js';
import { setOwn } from '../../data/plain-data.js';
import type { PlanVersion } from '../../data/service-keys.js';
import { childPath, type Place } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { nearest, respell } from '../../errors/suggest.js';
import { refusedNameProblem } from '../../targets/locate/locate.js';
import { isServiceId } from '../../targets/names.js';
import { parseTarget } from '../../targets/parse-target.js';
import { later, versionOfLeaf } from '../plan-version.js';
import { envSchemaOf } from './read-env-schemas.js';
import { warnOfForeignSpelling } from './foreign-spellings.js';
import { parseText, TemplateError } from './parse-template.js';
import type { ServiceDefinition, Value } from '../plan.js';
import { type Expression, isScalar, type Reference, type ServiceValue } from '../value.js';

// A pattern for the letters of every script is slow to compile, so it is made only for text that could match.
const NEAR_REFERENCE = String.raw`^(\s*[\u2018\u201c]?)@\??([\p{L}\p{M}\p{N}_.-]{1,256})(.{0,256})$`;

/** The directives that may have an `as` beside them. The schema checks its value. */
const TAKES_AS: readonly Directive[] = ['$lazy', '$lazyAsync', '$taggedMap'];

/** Turns the trees of a merged config into a plan's values. */
export class ValueReader {
  /** The version of the plan that the values read so far need. */
  version: PlanVersion = 1;
  /** Text such as `'@${kind}'`, which may turn out to name a service. */
  readonly nearReferences: Expression[] = [];
  readonly #dirs = new Map<Origin, string>();

  constructor(
    private readonly config: MergedConfig,
    private readonly base: string,
    private readonly report: Report,
    private readonly readInline: (settings: Tree, path: string) => ServiceDefinition,
  ) {}

  value(tree: Tree, path: string): Value {
    if (tree.kind === 'list')
      return tree.items.map((item, index) => this.value(item, childPath(path, index)));
    if (tree.kind === 'scalar') {
      const { value } = tree;
      if (typeof value === 'string' && !tree.at.origin.isData) return this.#text(value, tree, path);
      return isScalar(value) ? value : { kind: 'literal', value };
    }
    const directive = directiveOf(tree);
    if (directive) return this.#note(this.#directive(directive.name, directive.operand, tree, path));
    const entries = {};
    for (const [key, item] of tree.entries) {
      if (key.includes('$') && !item.at.origin.isData) this.#checkKey(key, item, tree, path);
      setOwn(entries, key, this.value(item, childPath(path, key)));
    }
    return { kind: 'map', entries };
  }

  /** The reference that `text` is, if it is one: `@`, perhaps `?`, an id, and perhaps a member. */
  serviceValue(text: string, tree: Tree, path: string): ServiceValue | undefined {
    if (!text.startsWith('@')) return undefined;
    const optional = text.startsWith('@?');
    const { specifier, member } = parseTarget(text.slice(optional ? 2 : 1));
    if (!isServiceId(specifier)) return undefined;
    const value: ServiceValue = { kind: 'service', ...this.reference(specifier, tree, path) };
    if (optional) value.optional = true;
    if (member.length > 0) value.member = member;
    this.refuseNames(member, value.at);
    return value;
  }

  /** A reference to the service that `written` means in the file of `tree`. */
  reference(written: string, tree: Tree, path: string): Reference {
    const name = written.normalize();
    const { services, templates, modules } = this.config;
    const { origin } = tree.at;
    const at = placeOf(tree.at, path);
    const id = resolveName(name, origin, modules, (one) => services.has(one), at, this.report);
    if (id !== undefined) return { id, at };
    const module = name === 'container' && modules.around(origin.namespace)?.namespace;
    if (module) return { id: name, at, module };
    const abstract = lookUp(name, origin.namespace, (one) => templates.has(one));
    return abstract === undefined ? { id: name, at } : { id: abstract, at, isAbstract: true };
  }

  refuseNames(names: readonly string[], at: Place | undefined): void {
    const problem = refusedNameProblem(names);
    if (problem) this.report.error(problem.code, at, problem.message, problem.hint);
  }

  /** The declaring file's folder, from the plan's base. */
  dirOf({ at: { origin } }: Tree): string {
    const dir = this.#dirs.get(origin) ?? (relative(this.base, origin.dir) || '.');
    this.#dirs.set(origin, dir);
    return dir;
  }

  #note(leaf: Value): Value {
    this.version = later(this.version, versionOfLeaf(leaf));
    return leaf;
  }

  #text(text: string, tree: Tree, path: string): Value {
    const reference = this.serviceValue(text, tree, path);
    if (reference) return reference;
    const at = placeOf(tree.at, path);
    this.#checkNearReference(text, tree, at);
    warnOfForeignSpelling(text, tree, at, this.config, this.report);
    try {
      const { namespace } = tree.at.origin;
      const context = {
        at,
        dir: this.dirOf(tree),
        namespace,
        envSchema: envSchemaOf(namespace, this.config),
      };
      const isEscaped = text.startsWith('@@');
      const value = parseText(isEscaped ? text.slice(1) : text, context);
      if (text.startsWith('@') && !isEscaped && !isScalar(value)) this.nearReferences.push(value);
      return this.#note(value);
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      this.report.error(error.code, at, error.message, error.hint);
      return { kind: 'unknown', of: { kind: 'required', at } };
    }
  }

  #directive(name: Directive, operand: Tree, tree: Tree, path: string): Value {
    const sibling = siblingOf(tree, name, TAKES_AS.includes(name) ? 'as' : undefined);
    if (sibling) {
      const hint = `Remove "${sibling[0]}". For data that has a "${name}" key, wrap it in { $literal: … }.`;
      this.report.error(
        'schema',
        keyPlaceOf(sibling[1], path),
        `"${name}" must be the only key in its mapping`,
        hint,
      );
    }
    if (name === '$literal') return { kind: 'literal', value: toData(operand) };
    if (name === '$inline') return { kind: 'inline', service: this.readInline(operand, path) };
    const text = textOf(operand) ?? '';
    const hasForm = child(tree, 'as') !== undefined;
    if (name === '$tagged' || name === '$taggedMap') {
      const at = placeOf(operand.at, path);
      if (name === '$tagged') return { kind: 'tagged', tag: text, at };
      return { kind: 'taggedMap', tag: text, at, ...(hasForm && { as: 'lazy' }) };
    }
    if (!isServiceId(text)) return undefined;
    const reference = this.reference(text, operand, path);
    return name === '$lazy'
      ? { kind: 'lazy', ...reference, ...(hasForm && { as: 'proxy' }) }
      : { kind: 'lazyAsync', ...reference, ...(hasForm && { as: 'promise' }) };
  }

  /** Text that names a declared service, but is not quite a reference, would be passed on in silence. */
  #checkNearReference(text: string, tree: Tree, at: Place): void {
    if (!text.includes('@')) return;
    const [, before, name = '', after] = new RegExp(NEAR_REFERENCE, 'su').exec(text) ?? [];
    if (after === undefined || findService(this.config, name, tree.at.origin) === undefined) return;
    const asText = 'or wrap it in { $literal: … } to keep it as text.';
    if (`${before ?? ''}${after}`.trim() === '') {
      this.report.error(
        'bad-value',
        at,
        `The reference to "${name}" has spaces around it`,
        `Remove them to get the service, ${asText}`,
      );
    } else if (/[\u2018\u201c]/.test(before ?? '')) {
      this.report.error(
        'bad-value',
        at,
        `The reference to "${name}" is in typographic quotes`,
        `Use straight quotes, ${asText}`,
      );
    } else if (/^\s*#/.test(after)) {
      const hint = `A member is a dotted name, as in '@${name}#http.port'. Correct it, ${asText}`;
      this.report.warn('bad-value', at, `This is text, and not a member of "${name}"`, hint);
    }
  }

  /** A key is always plain text. This warns of one that was meant as a `${…}` or a directive. */
  #checkKey(key: string, item: Tree, mapping: MapTree, path: string): void {
    if (/(?<!\$)\$\{[^${}]+\}/.test(key)) {
      if (isForeign(mapping)) return;
      const hint =
        'Write the key out, or build the object in a factory. To keep the text, wrap the mapping in { $literal: … }.';
      this.report.warn(
        'bad-value',
        keyPlaceOf(item, childPath(path, key)),
        '${…} is not replaced in a key, so this key is passed on as text',
        hint,
      );
      return;
    }
    const meant = key.startsWith('$') ? nearest(key, [...DIRECTIVES, ...EDITS]) : undefined;
    if (meant === undefined) return;
    const hint = respell(key, meant, { after: 'If it is data, wrap the mapping in { $literal: … }.' });
    this.report.warn(
      'schema',
      keyPlaceOf(item, childPath(path, key)),
      `"${key}" is not a directive, so it is passed on as data`,
      hint,
    );
  }
}

const FOREIGN = new WeakMap<MapTree, boolean>();

/** A mapping with a key such as `$ref` is written for another tool, and "$" has that tool's meaning in its keys. */
function isForeign(mapping: MapTree): boolean {
  const known = FOREIGN.get(mapping) ?? [...mapping.entries.keys()].some((key) => /^\$\w/.test(key));
  FOREIGN.set(mapping, known);
  return known;
}
