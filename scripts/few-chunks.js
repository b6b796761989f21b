import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** What a compiled container may load. None of it may reach the config reader. */
const RUNTIME_SIDE = /src[/\\](runtime[/\\]|http[/\\])/;

/**
 * esbuild makes a chunk for each set of entry points that shares a file, and Node pays over a millisecond
 * for each. So every entry point and lazily loaded file is made to import all of
 * the runtime, or all of the library. That leaves three shared chunks on the way to a container.
 */
export const fewChunks = {
  name: 'few-chunks',
  setup(bundler) {
    const entries = new Set();
    bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
      if (kind === 'entry-point' || kind === 'dynamic-import') {
        entries.add(resolve(resolveDir, path).replace(/\.js$/, '.ts'));
      }
    });
    bundler.onLoad({ filter: /\.ts$/, namespace: 'file' }, ({ path }) => {
      // A shared chunk behind this `import()` would keep an application's bundler from flattening the runtime.
      if (!entries.has(path) || path.endsWith('validator-helpers.ts')) return undefined;
      const group = resolve(RUNTIME_SIDE.test(path) ? 'src/runtime/assemble.ts' : 'src/index.ts');
      return { contents: `${readFileSync(path, 'utf8')}\nimport ${JSON.stringify(group)};`, loader: 'ts' };
    });
  },
};
