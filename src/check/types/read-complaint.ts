/** What a complaint of the compiler comes down to. Types are as TypeScript prints them. */
export type TypeFinding =
  | {
      kind: 'mismatch';
      given: string;
      expected: string;
      lacks: string[];
      near?: string;
      inner?: InnerMismatch;
    }
  | { kind: 'unknown-key'; key: string; owner: string; near?: string }
  | { kind: 'no-member'; name: string; owner: string; near?: string }
  | { kind: 'closed-member'; name: string; why: string }
  | { kind: 'count'; expected: string }
  | { kind: 'unusable'; why: 'not-callable' | 'class' | 'not-constructable' | 'abstract' | 'private' }
  | { kind: 'other'; text: string };

/** Where inside two types they differ. */
export interface InnerMismatch {
  path: string;
  given: string;
  expected: string;
}

type ComplaintRule = readonly [pattern: RegExp, read: (parts: string[]) => TypeFinding];

const mismatch = (given = '', expected = '', lacks: string[] = []): TypeFinding => ({
  kind: 'mismatch',
  given,
  expected,
  lacks,
});
const bare = (key = ''): string => key.replace(/^(['"])(.*)\1$/, '$2');

const RULES: readonly ComplaintRule[] = [
  [
    /^(?:Argument of type|Type) '(.*?)' is not assignable to (?:parameter of )?type '(.*?)'(?:\.$|\. [A-Z]| with ')/,
    ([given, expected]) => mismatch(given, expected),
  ],
  [
    /^(?:Value of type|Type) '(.*)' has no properties in common with type '(.*?)'\./,
    ([a, b]) => mismatch(a, b),
  ],
  [
    /^Property '(.*?)' is missing in type '(.*)' but required in type '(.*)'\.$/,
    ([name, given, expected]) => mismatch(given, expected, [bare(name)]),
  ],
  [
    /^Type '(.*)' is missing the following properties from type '(.*)': (.*?)\.?$/,
    ([given, expected, names = '']) => mismatch(given, expected, names.split(', ').map(bare)),
  ],
  [
    /^Object literal may only specify known properties, \w+ '(.*?)' does not exist in type '(.*?)'\.(?: Did you mean to write '(.*)'\?)?$/,
    ([key, owner = '', near]) => ({ kind: 'unknown-key', key: bare(key), owner, near }),
  ],
  [
    /^Property '(.*?)' does not exist on type '(.*?)'\.(?: Did you mean '(.*)'\?| [A-Z].*)?$/,
    ([name = '', owner = '', near]) => ({ kind: 'no-member', name, owner, near }),
  ],
  [
    /^Element implicitly has an 'any' type because expression of type '"(.*)"' can't be used to index type '(.*)'\.$/,
    ([name = '', owner = '']) => ({ kind: 'no-member', name, owner }),
  ],
  [
    /^(?:Property|Cannot assign to) '(.*?)' (?:is|because it is a) (private|protected|read-only)/,
    ([name = '', why = '']) => ({ kind: 'closed-member', name, why }),
  ],
  [
    /^Expected (.*) arguments, but got/,
    ([count = '']) => ({ kind: 'count', expected: count.replace('-', ' to ') }),
  ],
  [
    /^No overload expects \d+ arguments, but overloads do exist that expect either (.*) arguments/,
    ([expected = '']) => ({ kind: 'count', expected }),
  ],
  [/is not callable\. Did you mean to include 'new'/, () => ({ kind: 'unusable', why: 'class' })],
  [/^This expression is not callable/, () => ({ kind: 'unusable', why: 'not-callable' })],
  [
    /^This expression is not constructable|^Only a void function can be called with the 'new'|^'new' expression, whose target lacks/,
    () => ({ kind: 'unusable', why: 'not-constructable' }),
  ],
  [/^Cannot create an instance of an abstract class/, () => ({ kind: 'unusable', why: 'abstract' })],
  [/^Constructor of class '.*' is (private|protected)/, () => ({ kind: 'unusable', why: 'private' })],
];

const OVERLOAD = /^(Overload \d+ of \d+, .*|The last overload) gave the following error\.$/;
const INNER_PATH = /^(?:Types of property|The types of|The types returned by) '(.*?)' are incompatible/;

/** For a call that fits no overload, the finding is about the last one: TypeScript 7 describes no other. */
export function readComplaint(reasons: readonly string[]): TypeFinding {
  return readChain(reasons.slice(reasons.findLastIndex((reason) => OVERLOAD.test(reason)) + 1));
}

function readReason(text: string): TypeFinding {
  for (const [pattern, read] of RULES) {
    const match = pattern.exec(text);
    if (match) return read(match.slice(1));
  }
  return { kind: 'other', text };
}

function readChain(reasons: readonly string[]): TypeFinding {
  const findings = reasons.map(readReason);
  const [first = { kind: 'other', text: '' }] = findings;
  if (first.kind !== 'mismatch') return first;
  const last = findings.findLast(({ kind }) => kind === 'mismatch' || kind === 'unknown-key');
  if (last?.kind !== 'mismatch') return last ?? first;
  const near = /Did you mean '(.*)'\?$/.exec(reasons[0] ?? '')?.[1];
  const path = reasons
    .flatMap((reason) => INNER_PATH.exec(reason)?.[1] ?? [])
    .map(bare)
    .join('.');
  if (path === '') return { ...first, lacks: last.lacks, near };
  // Below a property, the first pair is that property's own. Deeper ones may be swapped, as parameters are.
  const pair = findings[reasons.findLastIndex((reason) => INNER_PATH.test(reason)) + 1];
  const { given, expected } = pair?.kind === 'mismatch' ? pair : last;
  return { ...first, inner: { path, given, expected } };
}
