import { createRequire } from 'node:module';
import { join } from 'node:path';
import { IS_BUNDLED } from '../data/bundled.js';
import { type ContainerClass, requireInversify } from './load-inversify.js';

/** A bundler does not follow this `require`, while a tool that traces the files of a deployment sees the path. */
function requirePrivateCopy(): ContainerClass {
  const file = join(__dirname, 'private-inversify.cjs');
  return (createRequire(file)(file) as typeof import('./private-copy.js')).Container;
}

/**
 * The Inversify `Container` that builds services. The installed package is hundreds of ES modules, so Node gets a
 * private copy that loads as one file. A bundle already holds the installed package, for `container.inversify`.
 */
export const KernelContainer: ContainerClass = IS_BUNDLED ? requireInversify() : requirePrivateCopy();
