import { FlatCompat } from '@eslint/eslintrc';
import js from '@eslint/js';
import rules from './.eslintrc.cjs';
import { importOrder } from './scripts/import-order.js';

const compat = new FlatCompat({
  baseDirectory: import.meta.dirname,
  recommendedConfig: js.configs.recommended,
});

export default [
  { ignores: ['**/dist', 'test/**/fixtures', '**/*.generated.*'] },
  { plugins: { local: { rules: { 'import-order': importOrder } } } },
  ...compat.config(rules),
];
