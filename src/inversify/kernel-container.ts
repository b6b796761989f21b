import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { IS_BUNDLED } from '../data/bundled.js';
import { type ContainerClass, requireInversify } from './load-inversify.js';

/** A bundler does not follow this `require`, while a tool that traces the files of a deployment sees the path. */
function requirePrivateCopy(): ContainerClass {
  const file = join(__dirname, 'private-inversify.cjs');
  return (createRequire(file)(file) as typeof import('./private-copy.js')).Container;
}

/** An ES module bundle that leaves Inversify out has no `require` to load it with. */
function requireBesideBundle(): ContainerClass {
  const requireForMain = createRequire(resolve(process.argv[1] ?? 'main.js'));
  return (requireForMain('inversify') as typeof import('inversify')).Container;
}

function loadFirstOf(ways: readonly (() => ContainerClass)[]): ContainerClass {
  const errors: unknown[] = [];
  for (const load of ways) {
    try {
      return load();
    } catch (error) {
      errors.push(error);
    }
  }
  throw new AggregateError(
    errors,
    'wirefile cannot load Inversify. Bundle it, or install it beside the bundle.',
  );
}

/**
 * The Inversify `Container` that builds services. The installed package is hundreds of ES modules, so Node gets a
 * private copy that loads as one file. A bundle lacks that file, and holds the installed package in any case.
 */
export const KernelContainer = loadFirstOf([
  ...(IS_BUNDLED ? [] : [requirePrivateCopy]),
  requireInversify,
  requireBesideBundle,
]);
