import type { Node } from '@babel/types';
import { addToGroup } from '../../data/plain-data.js';
import type { LoadedConfig } from '../../load-config.js';
import type { Reason } from '../../plan/autowire/reason.js';
import { nodesOfText } from '../../source/syntax-nodes.js';
import { readText } from '../../data/read-text.js';
import { type ChoiceByType, choicesByType, warnOfChoice } from './choices.js';

/** A decorator on a parameter, as in `@InjectQueue('mail')`. */
interface ParameterDecorator {
  /** The parameter's name, and the lines that it covers. */
  parameter: string;
  lines: readonly [first: number, last: number];
  name: string;
  /** As it is written, with one kind of quote. */
  text: string;
}

/**
 * Other containers choose a service by a decorator's argument, as in `@InjectQueue('mail')`. Autowiring reads only the
 * type, so parameters with different arguments all get one service.
 */
export function warnOfIgnoredDecorators(loaded: LoadedConfig): void {
  const byFile = new Map<string, ParameterDecorator[]>();
  const decoratorsOf = ({ slot: { at, name, context } }: Reason): ParameterDecorator[] => {
    if (!context.scope.body.declarations.some((one) => one.kind === 'class' && one.decorators)) return [];
    const all = byFile.get(at.file) ?? decoratorsIn(at.file);
    byFile.set(at.file, all);
    return all.filter(
      ({ parameter, lines: [first, last] }) => parameter === name && first <= at.line && at.line <= last,
    );
  };
  const groups = new Map<string, (ChoiceByType & { text: string })[]>();
  for (const choice of choicesByType(loaded)) {
    for (const { name, text } of decoratorsOf(choice.reason))
      addToGroup(groups, `${name} ${choice.id}`, { ...choice, text });
  }
  for (const group of groups.values()) {
    for (const { reason, id, text } of group) {
      const other = group.find((one) => one.text !== text);
      if (!other) break;
      warnOfChoice(loaded, reason, {
        problem: `gets "${id}" for ${text}, as "${other.reason.service}" does for ${other.text}`,
        advice: "Autowiring does not read a decorator's arguments. Say what the parameter gets",
        offered: id,
      });
    }
  }
}

function decoratorsIn(file: string): ParameterDecorator[] {
  const text = readText(file);
  if (typeof text !== 'string') return [];
  const textOf = ({ start, end }: Node): string =>
    text
      .slice(start ?? 0, end ?? 0)
      .replace(/["`]/g, "'")
      .replace(/\s+/g, ' ');
  return (nodesOfText(text, file) ?? []).flatMap((node) => {
    if (node.type !== 'Identifier' && node.type !== 'TSParameterProperty') return [];
    const parameter = node.type === 'Identifier' ? node : node.parameter;
    if (parameter.type !== 'Identifier') return [];
    return (node.decorators ?? []).flatMap(({ expression, loc }): ParameterDecorator | [] => {
      if (expression.type !== 'CallExpression' || expression.arguments.length === 0) return [];
      const lines = [loc?.start.line ?? 0, node.loc?.end.line ?? 0] as const;
      return {
        parameter: parameter.name,
        lines,
        name: textOf(expression.callee),
        text: `@${textOf(expression)}`,
      };
    });
  });
}
