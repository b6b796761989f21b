import type { ModuleOutline } from '../data/modules.js';
import { qualify } from '../data/namespaces.js';
import type { Advice } from './advice.js';
import { formatPlace, type Place } from './diagnostic.js';
import type { Report } from './report.js';

const MOST_EXPORTS_SHOWN = 5;

export function describePrivate(id: string, { namespace }: ModuleOutline): string {
  return `"${id}" is private to the module "${namespace}"`;
}

/** Says which `exports` line would make the service `id` public. */
export function exportAdvice(id: string, { namespace, exports, at = {} }: ModuleOutline): Advice {
  const name = id.slice(qualify(namespace, '').length);
  const line = `exports: [${[...(exports.length > MOST_EXPORTS_SHOWN ? ['…'] : exports), name].join(', ')}]`;
  if (at.file === undefined) return `To make it public, give the module ${line}`;
  const text = `To make it public, write this at ${formatPlace(at)}: ${line}`;
  return { text, fix: { kind: 'export', file: at.file, name } };
}

/** Reports a use of the private service `id` from outside `module`. */
export function reportPrivate(
  id: string,
  module: ModuleOutline,
  at: Place | undefined,
  report: Report,
): void {
  report.error('private-service', at, describePrivate(id, module), exportAdvice(id, module));
}
