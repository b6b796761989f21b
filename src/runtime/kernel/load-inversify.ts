import { createRequire } from 'node:module';
import type { Container } from 'inversify';
import { hasHooks } from '../../modules/node-loader.js';

/**
 * Inversify's `Container`, loaded when the first container is made. It is some 280 small ES modules, which
 * `require` loads a third faster than `import` does, and with no hooks it gives the very same ones.
 */
export async function loadInversify(): Promise<typeof Container> {
  if (process.features.require_module && !hasHooks()) {
    try {
      return (createRequire(import.meta.url)('inversify') as { Container: typeof Container }).Container;
    } catch {
      // The app is importing it at this moment, or a bundler has moved it.
    }
  }
  return (await import('inversify')).Container;
}
