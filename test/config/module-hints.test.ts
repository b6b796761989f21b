import { expect, it } from 'vitest';
import { diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

const PLATFORM = `
  module: platform
  exports: [ledger]
  scopes: { clinic: { maxAge: 1m } }
  services: { ledger: { value: 1 } }`;

it.each([
  ['services: {}', { values: { ledger: 2 } }, 'Did you mean "platform.ledger"?'],
  ['services: {}', { only: ['ledger'] }, 'Did you mean "platform.ledger"?'],
  ['services: { it: { target: global#Map, scope: platform.clinic } }', {}, 'Did you mean "clinic"?'],
  ['services: { it: { target: global#Map, scope: school } }', {}, 'import the file that declares it'],
])('says which name a module gives: %s %j', async (yaml, options, hint) => {
  const { config } = project({
    'platform.yaml': PLATFORM,
    'services.yaml': `imports: [./platform.yaml]\n${yaml}`,
  });
  expect(await diagnosticsOf(config, options)).toMatchObject([{ hint: expect.stringContaining(hint) }]);
});

it('says that a package does not export its config file', async () => {
  const { config } = project({
    'node_modules/@acme/platform/package.json': '{ "name": "@acme/platform", "exports": "./index.js" }',
    'node_modules/@acme/platform/services.yaml': PLATFORM,
    'services.yaml': "imports: ['@acme/platform/services.yaml']",
  });
  expect(await diagnosticsOf(config)).toMatchObject([
    {
      code: 'file-not-found',
      hint: expect.stringContaining('Add "./services.yaml": "./services.yaml" to "exports"'),
    },
  ]);
});
