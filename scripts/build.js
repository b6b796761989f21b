// Bundles src/ into dist/. The library is CommonJS, which every Node, Jest and bundler can load, and which can load
// more of itself without waiting. Each ES module entry point only passes its exports on, so there is one copy.
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { globSync } from 'tinyglobby';
import { builtIns } from './built-ins.js';
import { bundledPackages, isInstalledWithUs } from './bundled-packages.js';
import { checkRuntimeChunks, CHUNK_GROUPS, compactChunks } from './chunks.js';
import { graphPage } from './graph-page.js';
import { lazyChunks } from './lazy-chunks.js';
import { nodeResolver } from './node-resolver.js';
import { schemaValidator } from './schema-validator.js';
import { sourceDigest } from './source-digest.js';

const ENTRY_POINTS = {
  index: 'index',
  autoload: 'entries/autoload/index',
  http: 'entries/http/index',
  instantiate: 'entries/instantiate/index',
  modules: 'entries/modules/index',
  runtime: 'entries/runtime/index',
};

for (const stale of globSync('dist/*.{js,cjs,ts,cts}')) rmSync(stale);

const sources = { ...ENTRY_POINTS, cli: 'cli/index', 'private-inversify': 'inversify/private-copy' };
const { output } = await build({
  input: Object.fromEntries(Object.entries(sources).map(([name, file]) => [name, `src/${file}.ts`])),
  platform: 'node',
  external: isInstalledWithUs,
  plugins: [
    sourceDigest,
    lazyChunks,
    schemaValidator,
    graphPage,
    bundledPackages,
    nodeResolver,
    builtIns,
    compactChunks,
  ],
  // A busy machine is no reason to fail.
  checks: { bundlerTimings: false },
  onLog: (level, log, print) => print(level === 'warn' ? 'error' : level, log),
  output: {
    dir: 'dist',
    format: 'cjs',
    exports: 'named',
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name]-[hash].cjs',
    codeSplitting: { groups: CHUNK_GROUPS },
    // Annotations are for an application's bundler.
    comments: { legal: false, jsdoc: false, annotation: true },
    minify: false,
  },
});
checkRuntimeChunks(output);

for (const [name, file] of Object.entries(ENTRY_POINTS)) {
  const { exports } = output.find(({ fileName }) => fileName === `${name}.cjs`);
  writeFileSync(`dist/${name}.js`, `export { ${exports.join(', ')} } from './${name}.cjs';\n`);
  for (const extension of ['d.ts', 'd.cts'])
    writeFileSync(`dist/${name}.${extension}`, `export * from './types/${file}.js';\n`);
}
// Both kinds of module can import CommonJS declarations.
mkdirSync('dist/types', { recursive: true });
writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
writeFileSync('dist/cli.js', "#!/usr/bin/env node\nimport './cli.cjs';\n");
chmodSync('dist/cli.js', 0o755);
