// A parsed file as numbers alone: the shape of its tree, and where in the file each key and value is written.
// That is what the cache keeps. It holds none of the file's text, so a password in a config is never copied.
import type { Origin, Span, Tree } from '../tree.js';

/** `values` spells each distinct key and scalar once. `nodes` lists the tree, parents first. */
export type TreeOffsets = [values: Spelling[], nodes: number[]];

/** How to read a value, and then the start and length of each piece of the file that it is made of. */
type Spelling = number[];

/** The ways to read the joined pieces. JSON covers quoted text with escapes. */
const READERS: readonly ((written: string) => unknown)[] = [String, Number, JSON.parse];
const AS_TEXT = 0;

/** These come before a file's own values, and need no spelling. */
const CONSTANTS: readonly unknown[] = [null, true, false];

// A node is its kind and its position. Then comes:
const SCALAR = 0; // the index of its value
const LIST = 1; // the number of items, and each item
const MAP = 2; // the number of entries, and for each the position and index of its key, and its node
const ALIAS = 3; // the index of the earlier list or mapping whose content it shares

class CannotSpell extends Error {}

/** The offsets of a tree that was parsed from `text`, or `undefined` if they could not give it back exactly. */
export function toOffsets(root: Tree, text: string): TreeOffsets | undefined {
  const [values, nodes]: TreeOffsets = [[], []];
  const valueIndexes = new Map(CONSTANTS.map((value, index) => [value, index]));
  const contentIndexes = new Map<object, number>();
  let lastStart = 0;

  const addSpan = ({ start, end }: Span): void => {
    nodes.push(start - lastStart, end - start);
    lastStart = start;
  };
  const addValue = (value: unknown, at: Span): void => {
    // A Map takes -0 for 0.
    if (Object.is(value, -0)) throw new CannotSpell();
    let index = valueIndexes.get(value);
    if (index === undefined) {
      valueIndexes.set(value, (index = valueIndexes.size));
      values.push(spell(value, at, text));
    }
    nodes.push(index);
  };
  const addNode = (tree: Tree): void => {
    if (tree.kind === 'map' && tree.removesMerged) throw new CannotSpell();
    const content = tree.kind === 'scalar' ? undefined : tree.kind === 'list' ? tree.items : tree.entries;
    const shared = content && contentIndexes.get(content);
    nodes.push(!content ? SCALAR : shared !== undefined ? ALIAS : tree.kind === 'list' ? LIST : MAP);
    addSpan(tree.at);
    if (tree.kind === 'scalar') {
      addValue(tree.value, tree.at);
    } else if (shared !== undefined) {
      nodes.push(shared);
    } else if (tree.kind === 'list') {
      nodes.push(tree.items.length);
      tree.items.forEach(addNode);
      contentIndexes.set(tree.items, contentIndexes.size);
    } else {
      nodes.push(tree.entries.size);
      tree.entries.forEach(addEntry);
      contentIndexes.set(tree.entries, contentIndexes.size);
    }
  };
  const addEntry = (tree: Tree, key: string): void => {
    if (!tree.keyAt) throw new CannotSpell();
    addSpan(tree.keyAt);
    addValue(key, tree.keyAt);
    addNode(tree);
  };

  try {
    addNode(root);
    return [values, nodes];
  } catch (error) {
    if (error instanceof CannotSpell) return undefined;
    throw error;
  }
}

/** The tree that `toOffsets` was given. `text` must be the same. */
export function fromOffsets([spellings, nodes]: TreeOffsets, text: string, origin: Origin): Tree {
  const values = CONSTANTS.concat(spellings.map((spelling) => readSpelling(spelling, text)));
  const collections: Tree[] = [];
  let [cursor, start] = [0, 0];
  const next = (): number => nodes[cursor++] ?? 0;

  const readSpan = (): Span => {
    start += next();
    return { origin, start, end: start + next() };
  };
  const readNode = (keyAt: Span | undefined): Tree => {
    const kind = next();
    const at = readSpan();
    const detail = next();
    if (kind === SCALAR) return { kind: 'scalar', value: values[detail], at, keyAt };
    if (kind === ALIAS) return { ...(collections[detail] as Tree), at, keyAt };
    const tree: Tree =
      kind === LIST
        ? { kind: 'list', items: readItems(detail), at, keyAt }
        : { kind: 'map', entries: readEntries(detail), at, keyAt };
    collections.push(tree);
    return tree;
  };
  const readItems = (count: number): Tree[] => {
    const items = new Array<Tree>(count);
    for (let index = 0; index < count; index++) items[index] = readNode(undefined);
    return items;
  };
  const readEntries = (count: number): Map<string, Tree> => {
    const entries = new Map<string, Tree>();
    while (entries.size < count) {
      const keyAt = readSpan();
      entries.set(values[next()] as string, readNode(keyAt));
    }
    return entries;
  };
  return readNode(undefined);
}

function spell(value: unknown, { start, end }: Span, text: string): Spelling {
  const written = text.slice(start, end);
  const pieces = typeof value === 'string' ? findPieces(value, written, start) : undefined;
  if (pieces) return [AS_TEXT, ...pieces];
  const reader = READERS.findIndex((read) => {
    try {
      return read(written) === value;
    } catch {
      return false;
    }
  });
  if (reader === -1) throw new CannotSpell();
  return [reader, start, written.length];
}

/** The pieces of `written` that join up to `value`: all but its quotes, or a block's lines without their indent. */
function findPieces(value: string, written: string, offset: number): number[] | undefined {
  const whole = written.indexOf(value);
  if (whole !== -1) return [offset + whole, value.length];
  const pieces: number[] = [];
  for (let done = 0, from = 0; done < value.length;) {
    from = written.indexOf(value.charAt(done), from);
    if (from === -1) return undefined;
    let length = 1;
    while (done + length < value.length && written[from + length] === value[done + length]) length++;
    pieces.push(offset + from, length);
    done += length;
    from += length;
  }
  return pieces;
}

function readSpelling(spelling: Spelling, text: string): unknown {
  let written = '';
  for (let index = 1; index < spelling.length; index += 2) {
    const start = spelling[index] ?? 0;
    written += text.slice(start, start + (spelling[index + 1] ?? 0));
  }
  return READERS[spelling[0] ?? AS_TEXT]?.(written);
}
