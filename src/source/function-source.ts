import { SourceScope } from './follow/scope.js';
import { summarise } from './summary/summarise.js';
import { CONSTRUCT } from './summary/summary.js';

/**
 * Parses the text of a class or function that was passed from code, as the default export of a module. For a class
 * with no constructor, it parses the parent that has one. A bound or built-in function has no text, and gives `undefined`.
 */
export function scopeOfFunction(value: unknown): SourceScope | undefined {
  if (typeof value !== 'function') return undefined;
  const summary = summarise(`export default ${Function.prototype.toString.call(value)}`, 'function.js');
  const own = summary.declarations.find(({ kind }) => kind === 'class');
  if (own?.kind === 'class' && own.parent && !own.statics?.some(({ name }) => name === CONSTRUCT)) {
    return scopeOfFunction(Object.getPrototypeOf(value));
  }
  return summary.problem ? undefined : new SourceScope('', summary, undefined, `function ${String(count++)}`);
}

let count = 0;
