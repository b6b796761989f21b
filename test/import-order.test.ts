import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import parser from '@typescript-eslint/parser';
import { Linter } from 'eslint';
import { expect, it } from 'vitest';
import config from '../.eslintrc.cjs';
import { importOrder } from '../scripts/import-order.js';
import { repository } from './support/project.js';

const { 'local/import-order': setting } = config.overrides.find(
  ({ files }) => files[0] === 'src/**/*.ts',
).rules;

/** What the rule says of a file of src once `line` is added to it. */
function lint(name, line) {
  const filename = join(repository, 'src', name);
  const text = `${line}\n${name.startsWith('new/') ? '' : readFileSync(filename, 'utf8')}`;
  const plugins = { local: { rules: { 'import-order': importOrder } } };
  const flat = {
    files: ['**/*.ts'],
    languageOptions: { parser },
    linterOptions: { noInlineConfig: true },
    plugins,
    rules: { 'local/import-order': setting },
  };
  return new Linter({ cwd: repository }).verify(text, flat, filename).map(({ message }) => message);
}

it.each([
  ['container/state/box.ts', "import '../../data/graph.js';", []],
  ['data/duration.ts', "require('../errors/suggest.js');", [/errors\/suggest.ts comes later/]],
  ['container/hooks/deadline.ts', "import type { A } from '../build/policy.js';", [/comes later/]],
  [
    'container/state/box.ts',
    "import type { A } from './build.js';",
    [/import each other: .*build.ts → .*box.ts/],
  ],
  ['new/file.ts', '', [/Give this folder its place/]],
])('holds the order of folders: %s with %s', (name, line, expected) => {
  expect(lint(name, line)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});
