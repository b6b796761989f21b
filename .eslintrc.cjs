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
        // What only some configs need is loaded when they do, with no waiting.
        '@typescript-eslint/no-require-imports': 'off',
        '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
        '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
        '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
        '@typescript-eslint/switch-exhaustiveness-check': [
          'error',
          { considerDefaultExhaustiveForUnions: true },
        ],
      },
    },
  ],
};
