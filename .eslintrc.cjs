const kernelOnly = { group: ['inversify'], message: 'Only src/runtime/kernel imports Inversify.' };
const oneWay = {
  group: ['**/config/*', '**/emit/*', '**/cli/*', 'yaml', 'ajv', 'ajv/*'],
  message: 'Compiled containers bundle the runtime, so it must not reach the config reader or the tools.',
};
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

module.exports = {
  root: true,
  env: { node: true, es2024: true },
  parserOptions: { ecmaVersion: 'latest', sourceType: 'module' },
  extends: ['eslint:recommended'],
  rules: { eqeqeq: 'error', 'prefer-const': 'error' },
  overrides: [
    { files: ['*.ts', '*.mts', '*.cts'], extends: ['plugin:@typescript-eslint/recommended'] },
    {
      files: ['src/**/*.ts'],
      extends: ['plugin:@typescript-eslint/strict-type-checked'],
      parserOptions: { projectService: true, tsconfigRootDir: __dirname },
      rules: {
        ...forbid(kernelOnly),
        '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
        '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
        '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
        '@typescript-eslint/switch-exhaustiveness-check': [
          'error',
          { considerDefaultExhaustiveForUnions: true },
        ],
      },
    },
    { files: ['src/runtime/**/*.ts'], rules: forbid(kernelOnly, oneWay) },
    { files: ['src/runtime/kernel/*.ts'], rules: forbid(oneWay) },
  ],
};
