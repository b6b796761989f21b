// Runs after tsc, which declares every file of src. Only those that an entry point leads to are shipped.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import ts from 'typescript';

// Inversify has types only for ES modules, which a CommonJS app's tsc would refuse here, though it can read them.
// Under node10 resolution it finds none, and they are "any".
const INVERSIFY = /(?<!@ts-ignore\n)^.*["']inversify["'].*$/gm;

const reached = new Set(globSync('dist/*.d.ts', { absolute: true }).map((file) => resolve(file)));
for (const file of reached) {
  const text = readFileSync(file, 'utf8');
  for (const { fileName } of ts.preProcessFile(text).importedFiles)
    if (fileName.startsWith('.')) reached.add(resolve(dirname(file), fileName.replace(/\.js$/, '.d.ts')));
  writeFileSync(file, text.replace(INVERSIFY, '// @ts-ignore\n$&'));
}
for (const file of globSync('dist/types/**/*.d.ts', { absolute: true }))
  if (!reached.has(resolve(file))) rmSync(file);
