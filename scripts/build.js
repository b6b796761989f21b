// Bundles each entry point into dist/, because a few shared chunks boot faster than one file for each source file.
// Dependencies stay external, except where a plugin says why not.
import { readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { Ajv } from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { build } from 'esbuild';
import { globSync } from 'tinyglobby';
import { fewChunks } from './few-chunks.js';
import { graphPage } from './graph-page.js';

const entryPoints = {
  index: './src/index.ts',
  autoload: './src/autoload/index.ts',
  cli: './src/cli/index.ts',
  http: './src/http/index.ts',
  instantiate: './src/instantiate/index.ts',
  modules: './src/modules/tools/index.ts',
  runtime: './src/runtime/index.ts',
};

/** Supplies the module that src/config/schema-validator.d.ts declares, so no boot compiles the schema. */
const schemaValidator = {
  name: 'schema-validator',
  setup(bundler) {
    bundler.onResolve({ filter: /\/schema-validator\.js$/ }, () => ({
      path: 'validator',
      namespace: 'schema',
    }));
    bundler.onLoad({ filter: /./, namespace: 'schema' }, () => {
      const ajv = new Ajv({
        allErrors: true,
        verbose: true,
        allowUnionTypes: true,
        strictTypes: false,
        strictNumbers: false,
        inlineRefs: false,
        messages: false,
        keywords: ['patternErrorMessage'],
        code: { source: true, esm: true, lines: true },
      });
      const schema = JSON.parse(readFileSync('schemas/wirefile.schema.json', 'utf8'));
      // ajv copies its list of errors at each failing $ref, which is quadratic in a config with many mistakes.
      const code = standaloneCode(ajv, ajv.compile(schema)).replaceAll('vErrors.concat(', 'append(vErrors, ');
      const append = 'function append(list, more) { for (const item of more) list.push(item); return list; }';
      return { contents: `${code}\n${append}` };
    });
  },
};

/**
 * The YAML reader carries its own copy of the parser. The `yaml` package is 70 CommonJS files, and loading them is a
 * tenth of a boot. Its ES module build is the same code, and bundles into one.
 */
const yamlParser = {
  name: 'yaml-parser',
  setup(bundler) {
    bundler.onResolve({ filter: /^yaml$/ }, ({ importer }) =>
      importer.startsWith(resolve('src/config'))
        ? { path: resolve('node_modules/yaml/browser/index.js'), sideEffects: false }
        : undefined,
    );
    bundler.onLoad({ filter: /yaml[/\\]browser[/\\]dist[/\\]parse[/\\]lexer\.js$/ }, ({ path }) => ({
      contents: `/*! yaml\n${readFileSync('node_modules/yaml/LICENSE', 'utf8')}*/\n${readFileSync(path, 'utf8')}`,
    }));
  },
};

for (const stale of globSync('dist/*.{js,map}')) rmSync(stale);

await build({
  entryPoints,
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  plugins: [schemaValidator, yamlParser, graphPage, fewChunks],
  logLevel: 'warning',
});
