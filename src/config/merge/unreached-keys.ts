import { keysWhere } from '../../data/service-keys.js';
import { childPath } from '../../errors/diagnostic.js';
import type { Report } from '../../errors/report.js';
import { editOf } from '../edits.js';
import { entriesOf, keyPlaceOf, type Span, type Tree } from '../tree.js';
import { walkTree } from '../walk-tree.js';
import type { MergedService } from './merged-service.js';

const ABOUT_THE_CHOICE = new Set<string>(
  keysWhere(({ topic, besideSelect }) => topic === 'merging' || besideSelect === 'select'),
);

/** Warns of a key that `patch` sets beside a `select` and that no case ends up with, since a case's own keys win. */
export function warnOfUnreachedKeys(
  patch: Tree,
  cases: ReadonlyMap<string, MergedService>,
  path: string,
  report: Report,
): void {
  const reached = new Set([...cases.values()].flatMap(({ settings }) => scalarsIn(settings)));
  const visit = (tree: Tree, at: string): void => {
    if (tree.kind === 'map' && !editOf(tree)) {
      for (const [key, item] of tree.entries) visit(item, childPath(at, key));
      return;
    }
    const scalars = scalarsIn(tree);
    if (scalars.length === 0 || scalars.some((span) => reached.has(span))) return;
    const message = `${at} changes nothing: each case has its own, or no use for it`;
    report.warn(
      'bad-value',
      keyPlaceOf(tree, at),
      message,
      'Set it under "cases", in each that should have it.',
    );
  };
  for (const [key, tree] of entriesOf(patch))
    if (!ABOUT_THE_CHOICE.has(key)) visit(tree, childPath(path, key));
}

/** The positions of the scalars in `tree`. Merging keeps positions, so they show which values survived. */
function scalarsIn(tree: Tree): Span[] {
  const spans: Span[] = [];
  walkTree(tree, (value) => {
    if (value.kind === 'scalar') spans.push(value.at);
    return editOf(value)?.name === '$remove' ? 'skip' : undefined;
  });
  return spans;
}
