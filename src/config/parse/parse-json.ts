import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { LIMITS } from '../../data/limits.js';
import type { Tree } from '../tree.js';
import type { TreeBuilder } from './tree-builder.js';

const GENERAL_HINT = 'Check the commas and brackets, and that keys and text are in double quotes.';

/** Hints by the token that the parser stopped at. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/^```/, 'This is a Markdown code fence. Remove the line.'],
  [/^<{7}/, 'This is the start of a merge conflict. Resolve it.'],
  [
    /^(NaN|Infinity|undefined|None|True|False)$/,
    'JSON has no such word. Write a number, true, false, null or quoted text.',
  ],
  [/^['\u2018\u201c\u201e]/, 'Keys and text go in straight double quotes.'],
];

/** JSON with comments and trailing commas. */
export function parseJson(text: string, builder: TreeBuilder): Tree {
  checkLimits(text, builder);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (first) {
    const code = printParseErrorCode(first.error);
    const words = code.replace(/(?<=.)[A-Z]/g, ' $&');
    const at = builder.span(first.offset, first.offset + first.length);
    const written = text.slice(at.start, at.end);
    const hint = /^Invalid(EscapeCharacter|Unicode)$/.test(code)
      ? 'Write each backslash twice, or use "/" in a path.'
      : (SLIPS.find(([pattern]) => pattern.test(written))?.[1] ?? GENERAL_HINT);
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
