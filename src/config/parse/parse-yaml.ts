import { Composer, type CST, isAlias, isMap, isScalar, Lexer, type ParsedNode, Parser } from 'yaml';
import type { Document, YAMLMap } from 'yaml';
import { LIMITS } from '../../data/limits.js';
import { scalarOf, type Span, type Tree } from '../tree.js';
import { overAnchor } from './over-anchor.js';
import type { TreeBuilder } from './tree-builder.js';
import { MOST_EXAMINED, reportYamlErrors } from './yaml-errors.js';
import { checkEmptyPair, checkScalar, checkSpaces } from './yaml-traps.js';

// The parser's stack also holds the document and the scalar being read.
const DEEPEST_STACK = LIMITS.nesting + 3;

export function parseYaml(text: string, builder: TreeBuilder): Tree | undefined {
  const [document, second, third] = compose(text, builder);
  if (!document) return undefined;
  // A file may end with "---".
  const extra = isScalar(second?.contents) && second.contents.source === '' ? third : second;
  if (extra) {
    const at = builder.span(extra.range[0], extra.range[0] + 3);
    const hint = 'Move it to a file of its own, and list that under "imports".';
    builder.giveUp('syntax', at, 'The file holds a second YAML document', hint);
  }
  if (document.directives.yaml.version === '1.1') {
    const start = text.indexOf('%YAML');
    const hint = 'Remove this line, and write true and false in place of yes, no, on and off.';
    builder.giveUp(
      'syntax',
      builder.span(start, start + '%YAML 1.1'.length),
      'The file asks for YAML 1.1, and configs are YAML 1.2',
      hint,
    );
  }
  const problems = [...document.errors, ...document.warnings];
  if (!reportYamlErrors(problems, text, builder)) return undefined;
  return new Converter(text, builder).convert(document.contents, builder.span());
}

/** The first three documents. */
function compose(text: string, builder: TreeBuilder): (Document.Parsed | undefined)[] {
  // Aliases, merges and duplicate keys are handled below, where they take linear time.
  const composer = new Composer({
    schema: 'core',
    merge: false,
    uniqueKeys: false,
    resolveKnownTags: false,
    prettyErrors: false,
  });
  // The composer makes an Error of every stray character, and most of the cost of one is its stack trace.
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    const [first, second, third] = composer.compose(parseTokens(text, builder), true, text.length);
    return [first, second, third];
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

function* parseTokens(text: string, builder: TreeBuilder): Generator<CST.Token> {
  const parser = new Parser();
  let errors = 0;
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    // The lexer puts this marker before each plain scalar.
    if (lexeme !== '\x1f' && ++count > LIMITS.fileTokens) builder.tooManyTokens();
    for (const token of parser.next(lexeme)) {
      if (token.type === 'error' && ++errors > MOST_EXAMINED) return;
      yield token;
    }
    if (parser.stack.length > DEEPEST_STACK) builder.tooDeep(builder.span(parser.offset));
  }
  yield* parser.end();
}

class Converter {
  readonly #anchors = new Map<string, Tree>();

  constructor(
    private readonly text: string,
    private readonly builder: TreeBuilder,
  ) {}

  convert(node: ParsedNode | null, parentAt: Span): Tree {
    if (!node) return { kind: 'scalar', value: null, at: parentAt };
    const at = this.builder.span(node.range[0], node.range[1]);
    if (isAlias(node)) return { ...this.#anchored(node.source, at), at, keyAt: undefined };
    if (node.anchor) this.#anchors.delete(node.anchor);
    let tree: Tree;
    if (isScalar(node)) {
      const { value, source } = node;
      checkScalar(node, at, this.text, this.builder);
      tree =
        typeof value === 'number' ? this.builder.number(value, source, at) : { kind: 'scalar', value, at };
    } else if (isMap(node)) {
      tree = this.#mapping(node, at);
    } else {
      const items = node.items.map((item, index) => this.builder.under(index, () => this.convert(item, at)));
      tree = this.builder.list(items, at);
    }
    if (node.anchor) this.#anchors.set(node.anchor, tree);
    return tree;
  }

  #anchored(name: string, at: Span): Tree {
    const tree = this.#anchors.get(name);
    if (tree) return tree;
    const shown = this.builder.isSecret(at) ? '…' : name;
    const hint = `Put &${shown} on an earlier value that does not contain this one. If this is text, quote it.`;
    this.builder.giveUp('syntax', at, `*${shown} has no anchor before it`, hint);
  }

  /** A key is its text as written, so `1.10` and `007` stay as they are. */
  #key(node: ParsedNode, parentAt: Span): { name: string; at: Span } {
    const at = this.builder.span(node.range[0], node.range[1]);
    if (isScalar(node) && !node.anchor) {
      checkSpaces(node, at, this.builder);
      return { name: node.source, at };
    }
    const key = isScalar(node) || isAlias(node) ? this.convert(node, parentAt) : undefined;
    if (key?.kind !== 'scalar') {
      const message = 'A key must be text, not a list or mapping';
      this.builder.giveUp('syntax', at, message, 'If this is a value, put it in quotes.');
    }
    return { name: String(key.value), at: key.at };
  }

  #mapping(node: YAMLMap.Parsed, at: Span): Tree {
    const own = new Map<string, Tree>();
    const merged = new Map<string, Tree>();
    for (const pair of node.items) {
      const { name, at: keyAt } = this.#key(pair.key, at);
      const check = (): boolean => checkEmptyPair(pair, keyAt, this.text, this.builder);
      // A key with no colon may be part of a password, so it stays out of the path.
      if (pair.value === null && !check()) continue;
      const value = this.builder.under(name, () => this.convert(pair.value, keyAt));
      if (pair.value !== null && scalarOf(value) === null) this.builder.under(name, check);
      if (name === '<<' && isScalar(pair.key) && pair.key.type === 'PLAIN') this.#merge(value, merged);
      else this.builder.addEntry(own, name, keyAt, value);
    }
    if (merged.size === 0) return this.builder.map(own, at);
    for (const [name, value] of own)
      merged.set(name, overAnchor(merged.get(name), value, name, this.builder));
    return this.builder.map(merged, at);
  }

  #merge(value: Tree, into: Map<string, Tree>): void {
    for (const source of new Set(value.kind === 'list' ? value.items : [value])) {
      if (source.kind !== 'map') {
        const hint = 'Give it an alias of a mapping, as in "<<: *defaults", or a list of them.';
        this.builder.giveUp('syntax', source.at, '"<<" merges only mappings', hint);
      }
      this.builder.countMerged(source);
      for (const [key, entry] of source.entries) {
        const first = into.get(key);
        into.set(key, first ? overAnchor(entry, first, key, this.builder) : entry);
      }
    }
  }
}
