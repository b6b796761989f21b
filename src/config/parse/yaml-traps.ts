import { isScalar, type Pair, type ParsedNode, type Scalar } from 'yaml';
import type { Span } from '../tree.js';
import type { TreeBuilder } from './tree-builder.js';

// Each of these is valid YAML that reads as something other than what its author meant.

const LONGEST_COMMENT = 500;
const SHORT_HASH_LENGTH = 7;
export const ODD_SPACE_MESSAGE = 'This space is not an ordinary one, so YAML reads it as text';
export const ODD_SPACE_HINT = 'Type it again. If it is part of the text, quote that.';
const ODD_SPACE = /^([\w.$-]+:|-)?[^\S\n\t ]/;

/** A no-break space, as copied from a web page, is no space to YAML: it neither indents nor ends a key. */
export function checkSpaces({ source, type }: Scalar.Parsed, at: Span, builder: TreeBuilder): void {
  const found = type === 'PLAIN' && ODD_SPACE.exec(source)?.[0];
  if (!found) return;
  const spaceAt = builder.span(at.start + found.length - 1, at.start + found.length);
  builder.giveUp('syntax', spaceAt, ODD_SPACE_MESSAGE, ODD_SPACE_HINT);
}

/** `text` is the whole file. */
export function checkScalar(node: Scalar.Parsed, at: Span, text: string, builder: TreeBuilder): void {
  const { value, source, type, anchor } = node;
  if (type !== 'PLAIN') return;
  checkSpaces(node, at, builder);
  if (typeof value === 'number' && /^[-+]?0\d+$/.test(source)) {
    const hint = 'Quote it to keep the zero. An octal number starts with 0o.';
    builder.warn('bad-value', at, 'This is read as a decimal number, without its leading zero', hint);
  } else if (typeof value === 'number' && node.tag === undefined && looksHexadecimal(source, value)) {
    const hint =
      'If it is text, such as a commit hash, quote it. If it is a number, write it with a decimal point.';
    builder.warn('bad-value', at, 'This is read as a number with an exponent', hint);
  } else if (anchor !== undefined && source === '') {
    const start = text.lastIndexOf(`&${anchor}`, at.start);
    const anchorAt = builder.span(start, start + anchor.length + 1);
    builder.error(
      'syntax',
      anchorAt,
      'YAML reads "&" here as an anchor with no value',
      'If this is text, quote it.',
    );
  } else if (
    typeof value === 'string' &&
    source.includes(' - ') &&
    text
      .slice(at.start, at.end)
      .split('\n')
      .some((line) => line.trimStart().startsWith('- '))
  ) {
    const hint = 'Line the list items up. If it is one text, quote it.';
    builder.warn('syntax', at, 'The "- " on a later line is read as part of this text', hint);
  }
}

/** True for `1234e56`, and not for the ways in which people write numbers, such as `1e6`, `250e3` or `1e100`. */
function looksHexadecimal(source: string, value: number): boolean {
  if (!/^\d+e\d+$/i.test(source) || !Number.isFinite(value)) return false;
  return source.length >= SHORT_HASH_LENGTH || (/^\d\d/.test(source) && !Number.isSafeInteger(value));
}

/** Looks at a key that has no value, and tells whether to keep it. */
export function checkEmptyPair(
  { key, value }: Pair<ParsedNode, ParsedNode | null>,
  keyAt: Span,
  text: string,
  builder: TreeBuilder,
): boolean {
  if (!isScalar(key)) return true;
  if (value === null && key.source.includes(':')) {
    builder.error(
      'syntax',
      keyAt,
      'With no space after ":", YAML reads this as one key',
      'Put a space after the ":".',
    );
    return false;
  }
  if (value === null) {
    const hint = 'Add ": " and a value. If it is the rest of the value before it, quote that value.';
    builder.warn('syntax', keyAt, 'This is read as a key with no value', hint);
    return true;
  }
  const [, gap = '', written] = /^(: +)(#\S+)/.exec(text.slice(keyAt.end, keyAt.end + LONGEST_COMMENT)) ?? [];
  if (written === undefined) return true;
  const at = builder.span(keyAt.end + gap.length, keyAt.end + gap.length + written.length);
  const message = 'YAML reads "#" here as the start of a comment';
  const hint = builder.isSecret(at) ? 'Quote it.' : `Quote it: '${written}'`;
  const isTarget = (key.source === 'target' || key.source === 'type') && /.[/#]/.test(written);
  if (isTarget) builder.giveUp('syntax', at, message, hint);
  if (builder.path.length > 1 && /^ *(\n|$)/.test(text.slice(at.end, at.end + LONGEST_COMMENT))) {
    builder.warn('syntax', at, `${message}, so the value is null`, hint);
  }
  return true;
}
