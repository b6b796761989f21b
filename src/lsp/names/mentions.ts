import { child, entriesOf, itemsOf, type Span, textOf, type Tree } from '../../config/tree.js';
import { isServiceId } from '../../targets/names.js';
import { parseTarget } from '../../targets/parse-target.js';
import { parseTemplate, TemplateError } from '../../plan/read/parse-template.js';
import { type Lookup, lookupsIn } from '../../plan/value.js';
import { splitPath } from '../../data/key-path.js';
import { SERVICE_ARGUMENT } from '../../wiring/evaluate/find-param.js';
import { isDeclaration, isEdit, keysOf, type Role, type ConfigNode, nodesOf } from './config-nodes.js';
import { WrittenText } from './written-text.js';

/** A name in a config file. */
export interface Mention {
  /** A `module` is a target or a type. A `path` is that of `${file:…}`, `${path:…}` or an `autoload` entry. */
  kind: 'service' | 'param' | 'tag' | 'module' | 'method' | 'import' | 'path';
  /** With no regard to namespaces. Each key of a param's path is a mention, of the path up to there. */
  name: string;
  /** Where the name stands, or for a param its last key. */
  at: Span;
  /** The key or value that holds it, quotes and all. */
  within: Span;
  /** False if escapes hide where it stands. `at` is then the whole text. */
  isExact: boolean;
  node: ConfigNode;
  /** It sets the service or param, or gives the tag, and does not use it. */
  isDefinition: boolean;
  /** For a param in `${…}`, all of the path. */
  wholePath?: string;
}

type Details = Partial<Pick<Mention, 'name' | 'isDefinition' | 'wholePath'>>;

/** The roles in which all of a text is one name. */
const WHOLE_TEXTS: Partial<Record<Role, Mention['kind']>> = {
  id: 'service',
  tag: 'tag',
  hook: 'method',
  import: 'import',
  folder: 'path',
};

const MENTIONS = new WeakMap<Tree, Mention[]>();

/** The names in one file, those that a later layer replaces too. `source` is the text that `root` was parsed from. */
export function mentionsOf(root: Tree, source: string): readonly Mention[] {
  let mentions = MENTIONS.get(root);
  if (!mentions) MENTIONS.set(root, (mentions = new MentionFinder(root, source).mentions));
  return mentions;
}

class MentionFinder {
  readonly mentions: Mention[] = [];

  constructor(
    private readonly root: Tree,
    private readonly source: string,
  ) {
    for (const node of nodesOf(root)) {
      const { key, tree, role } = node;
      if (typeof key === 'string' && tree.keyAt && !isEdit(key))
        this.#key(this.#written(key, tree.keyAt), node);
      const text = textOf(tree);
      if (text !== undefined && role !== 'other') this.#text(this.#written(text, tree.at), node);
      if (role === 'paramsSchema' && !child(tree, '$replace')) this.#schema(tree, '', node);
    }
  }

  #written(text: string, at: Span): WrittenText {
    return new WrittenText(text, at, this.source, this.root);
  }

  #add(
    kind: Mention['kind'],
    written: WrittenText,
    name: string,
    index: number,
    node: ConfigNode,
    details?: Details,
  ): void {
    this.mentions.push({ kind, name, ...written.locate(name, index), node, isDefinition: false, ...details });
  }

  #key(written: WrittenText, node: ConfigNode): void {
    const { text } = written;
    if (isDeclaration(node)) {
      this.#add('service', written, text, 0, node, { isDefinition: true });
    } else if (node.role === 'params' && node.parent?.role === 'params') {
      this.#param(written, text, 0, keysOf(node).slice(1, -1).join('.'), node, { isDefinition: true });
    } else if (node.parent?.role === 'bind' && /[#/]/.test(text)) {
      this.#add('module', written, text, 0, node);
    }
  }

  #text(written: WrittenText, node: ConfigNode): void {
    const { text } = written;
    const { role, key } = node;
    const kind = WHOLE_TEXTS[role];
    if (kind) {
      this.#add(kind, written, text, 0, node, {
        isDefinition: kind === 'tag' && !String(key).startsWith('$'),
      });
    } else if (role === 'target' || role === 'type') {
      if (!this.#reference(written, node) && text !== '???') this.#add('module', written, text, 0, node);
    } else if (role === 'service' || role === 'params' || role === 'value') {
      if (!this.#reference(written, node)) this.#template(written, node);
    }
  }

  #reference(written: WrittenText, node: ConfigNode): boolean {
    const sign = /^@\??/.exec(written.text)?.[0] ?? '';
    const { specifier, member } = parseTarget(written.text.slice(sign.length));
    if (sign === '' || !isServiceId(specifier)) return false;
    this.#add('service', written, specifier, sign.length, node);
    if (member[0] !== undefined)
      this.#add('method', written, member[0], sign.length + specifier.length + 1, node);
    return true;
  }

  #template(written: WrittenText, node: ConfigNode): void {
    const { text } = written;
    // The parser gives lookups in the order of their openings.
    const openings = [...text.matchAll(/\$\$\{|(\$\{\s*)/g)].filter((match) => match[1] !== undefined);
    for (const [order, lookup] of lookupsInText(text).entries()) {
      const { index = 0, 0: opening = '' } = openings[order] ?? {};
      const start = index + opening.length;
      if (lookup.kind === 'param') {
        const id = SERVICE_ARGUMENT.exec(lookup.path)?.[1];
        if (id === undefined)
          this.#param(written, lookup.path, start, '', node, { wholePath: splitPath(lookup.path).join('.') });
        else this.#add('service', written, id, start + 'services.'.length, node);
      } else if (lookup.kind === 'file' || lookup.kind === 'path') {
        const [path, ...rest] = lookup.path;
        if (typeof path === 'string' && rest.length === 0)
          this.#add('path', written, path, text.indexOf(':', start) + 1, node);
      }
    }
  }

  #param(
    written: WrittenText,
    path: string,
    index: number,
    outer: string,
    node: ConfigNode,
    details: Details,
  ): void {
    let name = outer;
    for (const { 0: key, index: offset } of path.matchAll(/[^.[\]]+/g)) {
      name = name === '' ? key : `${name}.${key}`;
      this.#add('param', written, key, index + offset, node, { ...details, name });
    }
  }

  /** A `paramsSchema` names params under `properties` and `required`. */
  #schema(schema: Tree, path: string, node: ConfigNode): void {
    for (const item of itemsOf(child(schema, 'required'))) {
      const name = textOf(item) ?? '';
      this.#param(this.#written(name, item.at), name, 0, path, node, {});
    }
    for (const [name, inner] of entriesOf(child(schema, 'properties'))) {
      this.#param(this.#written(name, inner.keyAt ?? inner.at), name, 0, path, node, {});
      this.#schema(inner, path === '' ? name : `${path}.${name}`, node);
    }
    for (const key of ['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else']) {
      const inner = child(schema, key);
      for (const branch of inner?.kind === 'map' ? [inner] : itemsOf(inner)) this.#schema(branch, path, node);
    }
  }
}

/** Each `${…}` of a text, before those inside it. A malformed text has none. */
function lookupsInText(text: string): Lookup[] {
  try {
    return text.includes('${') ? lookupsIn(parseTemplate(text, { dir: '.' })) : [];
  } catch (error) {
    if (error instanceof TemplateError) return [];
    throw error;
  }
}
