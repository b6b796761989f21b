import { child, itemsOf, type Tree } from '../../config/tree.js';
import { argumentsOf, entriesIn, unfold } from '../../emit/types/linked-values.js';
import { access } from '../../emit/types/syntax.js';
import type { Hook } from '../../plan/plan.js';
import type { Linked } from '../../wiring/wiring.js';
import { type CheckedCall, type CheckedValue, type CheckSource, OPTIONS_LABEL } from './check-source.js';
import { type ExpressionWriter, statesOf, subjectAt, withoutLiteral, type Written } from './write-values.js';

/** Repeats grow with the square of the number of arguments. */
const MOST_REPEATED = 20;

/** Writes the call of a target or a hook, in such a way that TypeScript reports each wrong argument. */
export class CallWriter {
  constructor(
    private readonly source: CheckSource,
    private readonly values: ExpressionWriter,
  ) {}

  writeHook(instance: string, hook: Hook<Linked>, tree: Tree | undefined, outer: CheckedValue): void {
    const subject = { ...outer, at: hook.at };
    const argsTree = child(tree, 'args');
    const written = { value: hook.args, tree: argsTree, subject: subjectAt(subject, argsTree, 'args') };
    const callee =
      instance +
      hook.method
        .split('.')
        .map((name) => `${access([name])}!`)
        .join('');
    for (const state of statesOf(written))
      this.write([callee], { name: hook.method, isHook: true }, state, subject);
  }

  write(
    callees: readonly string[],
    named: Omit<CheckedCall, 'count'>,
    args: Written,
    at: CheckedValue,
  ): void {
    const list = argumentsOf(args.value);
    if (!list) return;
    const call = { ...named, count: list.length };
    const isList = Array.isArray(unfold(args.value));
    const items = list.map((value, index): Written => {
      if (!isList) return { ...args, subject: { ...args.subject, call, label: OPTIONS_LABEL } };
      const tree = itemsOf(withoutLiteral(args.tree))[index];
      return {
        ...args,
        value,
        tree,
        subject: {
          ...subjectAt(args.subject, tree, index),
          call,
          label: `${args.subject.isInjected ? 'parameter' : 'argument'} ${index + 1}`,
        },
      };
    });
    for (const callee of callees) {
      this.source.add(`void ${callee}(`, { ...at, role: 'call', call });
      for (const item of items) this.values.write(item, ',');
      this.source.add(');');
      if (items.length > MOST_REPEATED) continue;
      // TypeScript stops at the first wrong argument, and looks at keys only once the values are right.
      for (const [index, item] of items.entries()) {
        const repeats: CheckedValue['repeat'][] = index === 0 ? [] : ['argument'];
        if (entriesIn(item.value)) repeats.push('keys');
        for (const repeat of repeats) {
          this.source.add(`void ${callee}(${'of<any>(), '.repeat(index)}`);
          this.values.write({ ...item, subject: { ...item.subject, repeat } }, ',');
          this.source.add(`${'of<any>(), '.repeat(items.length - index - 1)});`);
        }
      }
    }
  }
}
