import type { Node } from '@babel/types';
import { callsLoadConfig, keyName } from '../bindings.js';
import type { Mark } from './summary.js';

/** What `loadConfig({ … })` says, if it is among these decorators or wraps this value, as far as it is written out. */
export function markIn(node: Node | null | undefined): Mark | undefined {
  switch (node?.type) {
    case 'Decorator':
      return markIn(node.expression);
    case 'AssignmentExpression':
      return markIn(node.right);
    case 'ArrayExpression':
      return node.elements.map(markIn).find(Boolean);
    case 'CallExpression':
      return callsLoadConfig(node)
        ? markOf(node.arguments[0])
        : [node.callee, ...node.arguments].map(markIn).find(Boolean);
    default:
      return undefined;
  }
}

function markOf(options: Node | undefined): Mark {
  const mark: Mark = {};
  for (const property of options?.type === 'ObjectExpression' ? options.properties : []) {
    if (property.type !== 'ObjectProperty') continue;
    const key = keyName(property.key, property.computed);
    if (key === 'load' && property.value.type === 'BooleanLiteral') mark.load = property.value.value;
    if (key === 'order') mark.order = numberIn(property.value);
  }
  return mark;
}

function numberIn(node: Node): number | undefined {
  if (node.type === 'NumericLiteral') return node.value;
  const isNegative = node.type === 'UnaryExpression' && node.operator === '-';
  return isNegative && node.argument.type === 'NumericLiteral' ? -node.argument.value : undefined;
}
