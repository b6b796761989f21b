import type { Class, Node } from '@babel/types';
import { dottedName, unwrap } from '../bindings.js';
import type { Path } from './summary.js';

// What tsc, swc and esbuild compile a decorator to, and what Inversify offers in place of one.
const DECORATING_CALL = /(^|[._])(decorate|decorateClass|esDecorate|decorateElement)$/;

/** The names of the decorators on a class, its members and their parameters. */
export function decoratorsIn(node: Class): Path[] {
  const holders = node.body.body.flatMap((member): Node[] => [
    member,
    ...('params' in member ? member.params : []),
  ]);
  return [node, ...holders]
    .flatMap((holder): Node[] => (holder.type === 'AssignmentPattern' ? [holder, holder.left] : [holder]))
    .flatMap((holder) => ('decorators' in holder ? (holder.decorators ?? []) : []))
    .flatMap(({ expression }) => namesIn(expression));
}

/** If `written` is a call such as `__decorate([injectable()], Users)`, every name in it: the class, and its decorators. */
export function decoratingCall(written: Node): Path[] {
  const node = unwrap(written);
  if (node.type !== 'CallExpression') return [];
  return DECORATING_CALL.test(namesIn(node.callee)[0]?.join('.') ?? '')
    ? node.arguments.flatMap(namesIn)
    : [];
}

/**
 * The decorators in a compiled class's wrapper, where tsc keeps standard ones: `let _classDecorators = [injectable()]`.
 */
export function wrappedDecorators(written: Node): Node[] {
  const node = unwrap(written);
  const callee = node.type === 'CallExpression' ? node.callee : undefined;
  if (callee?.type !== 'ArrowFunctionExpression' || callee.body.type !== 'BlockStatement') return [];
  return callee.body.body
    .flatMap((statement) => (statement.type === 'VariableDeclaration' ? statement.declarations : []))
    .flatMap(({ id, init }) => (init && /decorators$/i.test(dottedName(id) ?? '') ? [init] : []));
}

export function namesIn(node: Node | null): Path[] {
  if (!node) return [];
  switch (node.type) {
    case 'ArrayExpression':
      return node.elements.flatMap(namesIn);
    // CommonJS output calls an import as `(0, inversify_1.inject)(…)`.
    case 'SequenceExpression':
      return node.expressions.flatMap(namesIn);
    case 'CallExpression':
      return [
        ...namesIn(node.callee),
        ...node.arguments.filter(({ type }) => type === 'CallExpression').flatMap(namesIn),
      ];
    default: {
      const name = dottedName(node);
      return name === undefined ? [] : [name.split('.')];
    }
  }
}
