const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public
  return static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

/** Whether an import can have this name. */
export function isBindingName(name: string): boolean {
  return IDENTIFIER.test(name) && !RESERVED.has(name);
}

/** A string literal on one line. TypeScript counts U+2028, U+2029 and U+0085 as line ends. */
export function quote(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))
    .replace(/[\u0085\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `'${escaped}'`;
}

export function propertyKey(name: string): string {
  return IDENTIFIER.test(name) ? name : quote(name);
}

/** Reads `names` one after another, in an expression. */
export function access(names: readonly string[], dot: '.' | '?.' = '.'): string {
  const bracket = dot === '.' ? '' : dot;
  return names.map((name) => (IDENTIFIER.test(name) ? dot + name : `${bracket}[${quote(name)}]`)).join('');
}

export function union(types: readonly string[]): string {
  return [...new Set(types)].join(' | ') || 'never';
}

/** A one-line doc comment that the text cannot end. */
export function docComment(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  return `/** ${line.replaceAll('*/', '*\\/').replace(/(?<!\w)@/g, '\\@')} */`;
}
