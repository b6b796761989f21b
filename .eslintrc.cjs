// A file imports only from its own folder and those before it. '' is the top level of src: the pipeline.
const FOLDERS = [
  ...['data', 'errors', 'project', 'targets', 'source', 'discover', 'config', 'plan', 'wiring', 'inversify'],
  ...['kernel', 'state', 'hooks', 'build', 'named-scopes', 'resolve', 'lifecycle'].map(
    (room) => `container/${room}`,
  ),
  ...['container', '', 'emit', 'check'],
  ...['runtime', 'http', 'autoload', 'instantiate', 'modules'].map((name) => `entries/${name}`),
  ...['lsp', 'cli'],
];

const inversify = { regex: '^inversify$', message: 'Only the kernel and the bridge import Inversify.' };
const readers = {
  group: ['**/config/*', '!**/config/plan-options.js', '**/source/*', 'yaml'],
  message: 'Compiled containers bundle this folder, so it must not reach what reads configs or sources.',
};
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

module.exports = {
  root: true,
  env: { node: true, es2024: true },
  parserOptions: { ecmaVersion: 'latest', sourceType: 'module' },
  extends: ['eslint:recommended'],
  rules: { eqeqeq: 'error', 'prefer-const': 'error' },
  overrides: [
    { files: ['editors/vscode/*.js'], parserOptions: { sourceType: 'script' } },
    { files: ['*.ts', '*.mts', '*.cts'], extends: ['plugin:@typescript-eslint/recommended'] },
    {
      files: ['src/**/*.ts'],
      extends: ['plugin:@typescript-eslint/strict-type-checked'],
      parserOptions: { projectService: true, tsconfigRootDir: __dirname },
      rules: {
        ...forbid(inversify),
        'local/import-order': ['error', FOLDERS],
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
    { files: ['src/{container,entries/runtime,entries/http}/**/*.ts'], rules: forbid(inversify, readers) },
    { files: ['src/{container/kernel,inversify}/**/*.ts'], rules: forbid(readers) },
  ],
};
