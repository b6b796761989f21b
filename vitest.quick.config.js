// The tests of `npm test`: every file but those whose first line starts with "// @slow".
import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { mergeConfig } from 'vitest/config';
import everything from './vitest.config.js';

const { include, exclude } = everything.test;
const slow = globSync(include, { ignore: exclude }).filter((file) =>
  readFileSync(file, 'utf8').startsWith('// @slow'),
);

export default mergeConfig(everything, { test: { exclude: slow } });
