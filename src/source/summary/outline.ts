// Some libraries declare an interface with thousands of methods: ioredis has one of 800 KB. Wiring nearly always
// needs only what an interface extends, so a body that long is parsed only if something asks for its members.
import type { Body, ShapeDeclaration } from './summary.js';

/** The one member that is left in place of a body that was skipped. */
const SKIPPED_BODY = '$wirefileSkipped';

const LONGEST_BODY = 20_000;

// A declaration file has no regular expressions, so only comments and strings can hide a brace.
const TOKENS =
  /\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`[^`]*`|[{}]|\b(?:interface|class|namespace|module|global|type|enum|function|const|let|var)\s/g;

/**
 * The text of a declaration file without the bodies of its longest interfaces, and how many were skipped.
 * Everything else keeps its line and column. This is a guess from tokens, which the caller checks after parsing.
 */
export function outlineOf(text: string): { text: string; skipped: number } {
  const parts: string[] = [];
  let copied = 0;
  for (const [start, end] of text.length > LONGEST_BODY ? longInterfaceBodies(text) : []) {
    const lines = text.slice(start, end).split(/\r\n|[\n\r\u2028\u2029]/);
    if (lines.length === 1) continue;
    const blank = '\n'.repeat(lines.length - 1) + ' '.repeat(lines.at(-1)?.length ?? 0);
    parts.push(text.slice(copied, start) + SKIPPED_BODY + blank);
    copied = end;
  }
  return { text: parts.join('') + text.slice(copied), skipped: parts.length };
}

/** Whether the members of an interface are missing from its summary. */
export function isSkipped({ members }: ShapeDeclaration): boolean {
  return members[0]?.name === SKIPPED_BODY;
}

/** The interfaces of a module, those in its namespaces too. */
export function interfacesIn({ declarations }: Body): ShapeDeclaration[] {
  return declarations.flatMap((item) => {
    if (item.kind === 'namespace') return interfacesIn(item.body);
    return item.kind === 'interface' ? item : [];
  });
}

/** The offsets between the braces of each. */
function longInterfaceBodies(text: string): [start: number, end: number][] {
  const bodies: [number, number][] = [];
  let isInterface = false;
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of text.matchAll(TOKENS)) {
    if (token === '{') {
      if (isInterface && depth++ === 0) start = index + 1;
    } else if (token === '}') {
      if (depth > 0 && --depth === 0 && index - start > LONGEST_BODY) bodies.push([start, index]);
    } else if (depth === 0 && /^\w/.test(token)) {
      isInterface = token.startsWith('interface');
    }
  }
  return bodies;
}
