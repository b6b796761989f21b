import { Composer, type CST, isAlias, isMap, isScalar, Lexer, type ParsedNode, Parser } from 'yaml';
import type { YAMLMap } from 'yaml';
import { LIMITS } from '../data/limits.js';
import type { Span, Tree } from './tree.js';
import type { TreeBuilder } from './tree-builder.js';
import { reportYamlErrors } from './yaml-errors.js';

// The parser's stack also holds the document and the scalar being read.
const DEEPEST_STACK = LIMITS.nesting + 3;

export function parseYaml(text: string, builder: TreeBuilder): Tree | undefined {
  checkTokenCount(text, builder);
  // Aliases, merges and duplicate keys are handled below, where they take linear time.
  const composer = new Composer({
    schema: 'core',
    merge: false,
    uniqueKeys: false,
    resolveKnownTags: false,
    prettyErrors: false,
  });
  const [document, ...others] = composer.compose(parseTokens(text, builder), true, text.length);
  if (!document) return undefined;
  const extra = others.find(({ contents }) => !isScalar(contents) || contents.source !== '');
  if (extra) {
    const at = builder.span(extra.range[0], extra.range[0] + 3);
    const hint = 'Move it to a file of its own, and list that under "imports".';
    builder.giveUp('syntax', at, 'The file holds a second YAML document', hint);
  }
  const problems = [...document.errors, ...document.warnings];
  if (!reportYamlErrors(problems, text, builder)) return undefined;
  return new Converter(text, builder).convert(document.contents, builder.span());
}

// A parsed file takes about 100 times its size in memory, so a large one is counted first.
function checkTokenCount(text: string, builder: TreeBuilder): void {
  if (text.length < LIMITS.fileTokens) return;
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    // The lexer puts this marker before each plain scalar.
    if (lexeme !== '\x1f' && ++count > LIMITS.fileTokens) builder.tooManyTokens();
  }
}

function* parseTokens(text: string, builder: TreeBuilder): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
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
    if (isAlias(node)) return { ...this.#anchored(node.source, at), at };
    if (node.anchor) this.#anchors.delete(node.anchor);
    let tree: Tree;
    if (isScalar(node)) {
      const { value, source } = node;
      tree =
        typeof value === 'number' ? this.builder.number(value, source, at) : { kind: 'scalar', value, at };
    } else if (isMap(node)) {
      tree = this.#mapping(node, at);
    } else {
      const items = node.items.map((item) => this.convert(item, at));
      tree = this.builder.list(items, at);
    }
    if (node.anchor) this.#anchors.set(node.anchor, tree);
    return tree;
  }

  #anchored(name: string, at: Span): Tree {
    const hint = `Put &${name} on an earlier value that does not contain this one. If this is text, quote it.`;
    return (
      this.#anchors.get(name) ?? this.builder.giveUp('syntax', at, `*${name} has no anchor before it`, hint)
    );
  }

  #mapping(node: YAMLMap.Parsed, at: Span): Tree {
    const own = new Map<string, Tree>();
    const merged = new Map<string, Tree>();
    for (const pair of node.items) {
      const key = this.convert(pair.key, at);
      if (key.kind !== 'scalar') {
        const message = 'A key must be text, not a list or mapping';
        this.builder.giveUp('syntax', key.at, message, 'If this is a value, put it in quotes.');
      }
      const name = isScalar(pair.key) ? pair.key.source : String(key.value);
      const value = this.convert(pair.value, key.at);
      if (name === '<<' && isScalar(pair.key) && pair.key.type === 'PLAIN') this.#merge(value, merged);
      else this.builder.addEntry(own, name, key.at, this.#uncommented(name, value, key.at));
    }
    return this.builder.map(merged.size === 0 ? own : new Map([...merged, ...own]), at);
  }

  #merge(value: Tree, into: Map<string, Tree>): void {
    for (const source of new Set(value.kind === 'list' ? value.items : [value])) {
      if (source.kind !== 'map') {
        const hint = 'Give it an alias of a mapping, as in "<<: *defaults", or a list of them.';
        this.builder.giveUp('syntax', source.at, '"<<" merges only mappings', hint);
      }
      this.builder.countMerged(source);
      for (const [key, entry] of source.entries) if (!into.has(key)) into.set(key, entry);
    }
  }

  /** `target: #app/x.js` is valid YAML: an empty value and a comment. */
  #uncommented(key: string, value: Tree, keyAt: Span): Tree {
    if ((key !== 'target' && key !== 'type') || value.kind !== 'scalar' || value.value !== null) return value;
    const [, gap = '', written] =
      /^(: +)(#\S*[/#]\S+)/.exec(this.text.slice(keyAt.end, keyAt.end + 500)) ?? [];
    if (written === undefined) return value;
    const at = this.builder.span(keyAt.end + gap.length, keyAt.end + gap.length + written.length);
    this.builder.giveUp(
      'syntax',
      at,
      'YAML reads "#" here as the start of a comment',
      `Quote it: '${written}'`,
    );
  }
}
