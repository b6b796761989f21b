import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { repository } from '../support/project.js';

const read = (...names) => readFileSync(join(repository, ...names), 'utf8');
const source = readdirSync(join(repository, 'src/errors'))
  .map((name) => read('src/errors', name))
  .join('\n');

it.each([
  ['DiagnosticCode', 'Diagnostic codes'],
  ['RuntimeCode', 'Run-time codes'],
])('explains each %s in docs/reference/errors.md, and no other', (type, heading) => {
  const union = source.split(`export type ${type} =`)[1].split(';')[0];
  const section = read('docs/reference/errors.md').split(`## ${heading}\n`)[1].split('\n## ')[0];
  const explained = [...section.matchAll(/^\| `([\w-]+)` +\| \S.* \| \S.* \|$/gm)].map(([, code]) => code);
  expect(explained).toEqual([...union.matchAll(/'([\w-]+)'/g)].map(([, code]) => code));
});
