import { type Span, textOf, type Tree } from '../../config/tree.js';
import { nodesOf } from './config-nodes.js';

/** A key or a text value, which finds its parts in the file past quotes, folded lines and YAML aliases. */
export class WrittenText {
  constructor(
    readonly text: string,
    private readonly at: Span,
    private readonly source: string,
    private readonly root: Tree,
  ) {}

  /** Where `part`, which starts at `index` of the text, stands in the file. */
  locate(part: string, index: number): { at: Span; within: Span; isExact: boolean } {
    const at = this.source[this.at.start] === '*' ? this.#anchored() : this.at;
    // The first line of a block scalar holds none of its text, and may hold a comment.
    const header = /^[|>].*\n/.exec(this.source.slice(at.start, at.end))?.[0].length ?? 0;
    const inText = indexesOf(part, this.text);
    const inFile = indexesOf(part, this.source.slice(at.start + header, at.end));
    const offset = inText.length === inFile.length ? inFile[inText.indexOf(index)] : undefined;
    if (offset === undefined) return { at, within: at, isExact: false };
    const start = at.start + header + offset;
    return { at: { origin: at.origin, start, end: start + part.length }, within: at, isExact: true };
  }

  /** An alias has its own position, so the text that it stands for is the first after its anchor. */
  #anchored(): Span {
    const { start, end } = this.at;
    const anchor = `&${this.source.slice(start + 1, end)}`;
    const anchorAt = indexesOf(anchor, this.source.slice(0, start)).findLast((index) =>
      /\s/.test(this.source.charAt(index + anchor.length)),
    );
    const after = ({ at }: Tree): boolean =>
      anchorAt !== undefined && at.start > anchorAt && at.start < start;
    const trees = nodesOf(this.root).map(({ tree }) => tree);
    return trees.find((tree) => textOf(tree) === this.text && after(tree))?.at ?? this.at;
  }
}

function indexesOf(part: string, text: string): number[] {
  const indexes: number[] = [];
  if (part === '') return indexes;
  for (let index = text.indexOf(part); index !== -1; index = text.indexOf(part, index + 1))
    indexes.push(index);
  return indexes;
}
