// Runs after tsc, which declares every file of src. Only those that an entry point leads to are shipped.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { globSync } from 'tinyglobby';
import ts from 'typescript';

const STAND_IN = resolve('dist/types/inversify-package');
const IMPORT_OF_INVERSIFY = /^(import type \{(.*)\} from )'inversify';$/gm;

// It brings in globals, such as reflect-metadata's, which are the app's to choose.
const BARE_IMPORT = /^import '[^.].*';\n/gm;

const reached = new Set(globSync('dist/*.d.ts').map((file) => resolve(file)));
const inversifyNames = new Set();
for (const file of reached) {
  const text = readFileSync(file, 'utf8');
  for (const { fileName } of ts.preProcessFile(text).importedFiles)
    if (fileName.startsWith('.')) reached.add(resolve(dirname(file), fileName.replace(/\.js$/, '.d.ts')));
  const redirect = (_, start, list) => {
    for (const item of list.split(',')) inversifyNames.add(item.trim().split(' ')[0]);
    return `${start}'./${relative(dirname(file), STAND_IN).replaceAll(sep, '/')}';`;
  };
  writeFileSync(file, text.replace(IMPORT_OF_INVERSIFY, redirect).replace(BARE_IMPORT, ''));
}
for (const file of globSync('dist/types/**/*.d.ts')) if (!reached.has(resolve(file))) rmSync(file);

// Inversify's declarations must not stop an app from compiling. They are for ES modules alone, which tsc would hold
// against a CommonJS app though it reads them well, and they have syntax that came with TypeScript 5.8.
const names = [...inversifyNames].sort();
const files = {
  'package.json': JSON.stringify({ types: 'index.d.ts', typesVersions: { '<5.8': { '*': ['any.d.ts'] } } }),
  'index.d.ts': `// @ts-ignore\nexport type { ${names.join(', ')} } from 'inversify';`,
  'any.d.ts': names.map((name) => `export type ${name}<_T = unknown> = any;`).join('\n'),
};
mkdirSync(STAND_IN, { recursive: true });
for (const [name, text] of Object.entries(files)) writeFileSync(join(STAND_IN, name), `${text}\n`);
