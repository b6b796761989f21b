import type { Container } from 'inversify';
import type { Wait } from '../data/waiting.js';
import { jestMode } from '../targets/host.js';

export type ContainerClass = typeof Container;

let imported: ContainerClass | undefined;

/** The `Container` of the installed package, which the application shares. A bundler follows this `require`. */
export function requireInversify(): ContainerClass {
  return imported ?? (require('inversify') as typeof import('inversify')).Container;
}

/** True where `require` cannot load an ES module, or a loader such as tsx would make it a second copy of one. */
export function needsImport(): boolean {
  // Jest says that it cannot require an ES module, and may yet be set to transform this one.
  if (imported || jestMode() === 'commonjs') return false;
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- it is still where require hooks register
  const { extensions, main } = process.getBuiltinModule('node:module').createRequire(process.execPath);
  // A CommonJS application has the copy that `require` gives.
  return !process.features.require_module || (Object.hasOwn(extensions, '.tsx') && main === undefined);
}

/** After this wait, {@link requireInversify} gives what `import` does. */
export const IMPORT_INVERSIFY: Wait = {
  what: 'Inversify, which only import() can load here,',
  until: async () => void (imported = (await import('inversify')).Container),
};
