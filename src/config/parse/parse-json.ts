import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { LIMITS } from '../../data/limits.js';
import type { Tree } from '../tree.js';
import type { TreeBuilder } from './tree-builder.js';

/** JSON with comments and trailing commas. */
export function parseJson(text: string, builder: TreeBuilder): Tree {
  checkLimits(text, builder);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (first) {
    const words = printParseErrorCode(first.error).replace(/(?<=.)[A-Z]/g, ' $&');
    const at = builder.span(first.offset, first.offset + first.length);
    const hint = 'Check the commas and brackets, and that keys and text are in double quotes.';
    builder.giveUp('syntax', at, `Invalid JSON: ${words.toLowerCase()}`, hint);
  }

  const convert = (node: Node): Tree => {
    const at = builder.span(node.offset, node.offset + node.length);
    const { type, children = [] } = node;
    if (type === 'array')
      return builder.list(
        children.map((item, index) => builder.under(index, () => convert(item))),
        at,
      );
    if (type === 'number') return builder.number(node.value as number, text.slice(at.start, at.end), at);
    if (type !== 'object') return { kind: 'scalar', value: node.value, at };
    const entries = new Map<string, Tree>();
    for (const property of children) {
      const [key, value] = property.children as [Node, Node];
      const name = key.value as string;
      builder.addEntry(
        entries,
        name,
        convert(key).at,
        builder.under(name, () => convert(value)),
      );
    }
    return builder.map(entries, at);
  };
  return root ? convert(root) : { kind: 'scalar', value: null, at: builder.span() };
}

// The parser recurses, so depth is checked before it runs.
function checkLimits(text: string, builder: TreeBuilder): void {
  const scanner = createScanner(text, true);
  let depth = 0;
  for (let count = 1; scanner.getPosition() < text.length; count++) {
    scanner.scan();
    const first = text.charAt(scanner.getTokenOffset());
    if (first === '[' || first === '{') depth++;
    else if (first === ']' || first === '}') depth = Math.max(0, depth - 1);
    if (depth > LIMITS.nesting) builder.tooDeep(builder.span(scanner.getTokenOffset()));
    if (count > LIMITS.fileTokens) builder.tooManyTokens();
  }
}
