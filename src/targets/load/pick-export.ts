import { isObjectLike } from '../../data/plain-data.js';
import { type Advice, adviceText } from '../../errors/advice.js';
import { nearest, quoteList, respell, suggestSpelling } from '../../errors/suggest.js';
import { type OwnedValue, memberNames, readMember } from '../names.js';

/** A module's exports as `import` gives them. CommonJS has `module.exports` under `default`. */
export type Namespace = Readonly<Record<string, unknown>>;

/** An export's name, or `undefined` for the module's main one, and then its members. */
export type ExportPath = readonly [name?: string | undefined, ...members: string[]];

/** The module loaded, but it lacks what the target names. */
export class MissingExport extends Error {
  constructor(
    readonly problem: string,
    readonly hint: Advice,
  ) {
    super(`${problem}. ${adviceText(hint)}`);
  }
}

const MARKERS = new Set(['__esModule', 'module.exports']);

/**
 * The exports that the module's author wrote, when a compiler has turned them into CommonJS. An ES module may also
 * have such an object as its default export, so the namespace's own named exports come first.
 */
function authoredExports(namespace: Namespace): Namespace {
  const inner = 'default' in namespace ? namespace.default : undefined;
  if (!isObjectLike(inner) || inner.__esModule !== true) return namespace;
  const own = Object.entries(namespace).filter(
    ([name, value]) =>
      name !== 'default' && !MARKERS.has(name) && value !== undefined && value !== inner[name],
  );
  return own.length === 0 ? inner : { ...inner, ...Object.fromEntries(own) };
}

/** Every export by name, the same whether the module came from `require` or `import`. */
export function listExports(namespace: Namespace, isCommonJs = false): Map<string, unknown> {
  const exports = authoredExports(namespace);
  const inner = isCommonJs && exports === namespace ? namespace.default : undefined;
  const entries = [...Object.entries(exports), ...(isObjectLike(inner) ? Object.entries(inner) : [])];
  return new Map(entries.filter(([name]) => !MARKERS.has(name)));
}

/** Whether `object` has the export `name`. Members that every function has, such as `length`, do not count. */
function hasExport(object: object, name: string): boolean {
  if (!(name in object)) return false;
  return !(name in Function.prototype) || Object.prototype.propertyIsEnumerable.call(object, name);
}

/** Finds the export, and then its members. With no export named, the default one, else the only one. */
export function pickExport(namespace: Namespace, member: ExportPath): OwnedValue {
  const exports = authoredExports(namespace);
  const [name = defaultName(exports), ...rest] = member;
  const inner = 'default' in exports ? exports.default : undefined;
  // Node cannot see CommonJS exports that are assigned in a loop, so `module.exports` is asked as well.
  const inDefault = isObjectLike(inner) && hasExport(inner, name);
  const isExported = hasExport(exports, name);
  if (!isExported && !inDefault) {
    const names = [...listExports(namespace, true).keys()];
    const near = nearest(name, names);
    const hint = names.length === 0 ? 'It exports nothing.' : `Its exports are ${quoteList(names)}.`;
    throw new MissingExport(
      `The module has no export "${name}"`,
      near ? respell(name, near, { before: hint }) : hint,
    );
  }
  const value = isExported ? exports[name] : readMember(inner, [name]).value;
  if (rest.length > 0) return pickMember(value, rest, name);
  return { value, owner: inDefault && inner[name] === value ? inner : undefined };
}

/** Follows `member` from `root`, which is called `label` in the error if a step is missing. */
export function pickMember(root: unknown, member: readonly string[], label: string): OwnedValue {
  let found: OwnedValue = { value: root, owner: undefined };
  for (const [index, name] of member.entries()) {
    const next = readMember(found.value, [name]);
    if (next.value === undefined && !(isObjectLike(found.value) && name in found.value)) {
      const owner = [label, ...member.slice(0, index)].join('.');
      const hint = suggestSpelling(name, memberNames(found.value), 'Check the name.');
      throw new MissingExport(`"${owner}" has no member "${name}"`, hint);
    }
    found = next;
  }
  return found;
}

function defaultName(exports: Namespace): string {
  if ('default' in exports) return 'default';
  const names = [...listExports(exports).keys()];
  if (names.length === 1 && names[0] !== undefined) return names[0];
  const hint = names.length === 0 ? 'It exports nothing.' : `Name one of ${quoteList(names)} after a "#".`;
  throw new MissingExport('The module has no default export', hint);
}
