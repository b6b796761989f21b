/** The sizes past which a config is refused with `limit`. */
export const LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  fileTokens: 1_000_000,
  services: 25_000,
  nesting: 100,
  importDepth: 50,
  importedFiles: 5000,
  dependencyChain: 200,
  values: 1_000_000,
  textLength: 16 * 1024 * 1024,
} as const;

/** How much a value would hold if every alias and param in it were written out. */
export interface Size {
  values: number;
  text: number;
  depth: number;
}

export function emptySize(): Size {
  return { values: 1, text: 0, depth: 0 };
}

export function addChildSize(parent: Size, child: Size): void {
  parent.values += child.values;
  parent.text += child.text;
  parent.depth = Math.max(parent.depth, child.depth + 1);
}

export const TOO_DEEP = `is nested more than ${LIMITS.nesting} levels deep`;

/** The limit that `size` passes, as the rest of a sentence, or `undefined` if it passes none. */
export function exceededLimit(size: Size): string | undefined {
  if (size.depth > LIMITS.nesting) return TOO_DEEP;
  if (size.values > LIMITS.values) return 'expands to more than 1,000,000 values';
  if (size.text > LIMITS.textLength) return 'expands to more than 16 MB of text';
  return undefined;
}
