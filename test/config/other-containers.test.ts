// What is left over in a config that was moved from Symfony or node-dependency-injection.
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { captureWarnings, valueOf } from '../support/config.js';
import { diagnose, diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

const PARAMS = 'params: { name: Ada, mail: { from: a@example.com } }';
const envVars = { HOST: 'db', PORT: '5' };

describe('their spelling of a value', () => {
  it.each([
    ['!tagged job', '{ $tagged: job }'],
    ['!tagged_iterator job', '{ $tagged: job }'],
    ['!tagged_locator job', '{ $taggedMap: job, as: lazy }'],
    ['%name%', '${name}'],
    ['From %mail.from%', '${mail.from}'],
    ['%env(HOST)%', '${env:HOST}'],
    ['%env(int:PORT)%', '${env.int:PORT}'],
  ])('%s stays text, with a warning that says %s', async (text, ours) => {
    const warnings = captureWarnings();
    expect(await valueOf(`'${text}'`, { envVars }, PARAMS)).toBe(text);
    expect(warnings).toEqual([expect.stringContaining(ours)]);

    expect(await valueOf(`{ $literal: '${text}' }`, { envVars }, PARAMS)).toBe(text);
    expect(warnings).toHaveLength(1);
  });

  it.each(['%other%', '%Y-%m-%d', '100% or 50%', 'a%20name%20b', '!important'])(
    '%s gets no warning',
    async (text) => {
      const warnings = captureWarnings();
      expect([await valueOf(`'${text}'`, {}, PARAMS), warnings]).toEqual([text, []]);
    },
  );
});

it.each([
  ['services: { _defaults: { autowire: true } }', '"defaults" at the top'],
  ['services: { _defaults: { autoconfigure: true } }', '"subclassOf"'],
  ['services: { _defaults: { rootDir: ./src } }', 'autoload: [{ from'],
  ['services: { _instanceof: { Job: { tags: [job] } } }', '"subclassOf"'],
  ['services: { App\\: { resource: ../src/ } }', 'autoload: [{ from'],
  ['services: { App\\: { exclude: [../src/Entity] } }', '"excludes"'],
  ['services: { a: { value: 1, public: true } }', '"exports"'],
  ['autoload: [{ resource: ./src }]', '"from"'],
  ['imports: [{ resource: ./other.yaml }]', '"path"'],
  ['when@test: { services: {} }', 'services.test.yaml'],
])('%s is answered with our word', async (yaml, word) => {
  const hints = (await diagnose(yaml)).map(({ hint }) => hint);
  expect(hints).toContainEqual(expect.stringContaining(word));
  expect(hints.join()).not.toContain('The keys here are');
});

describe('application_test.yaml beside application.yaml', () => {
  const files = {
    'application.yaml': 'services: { mailer: { value: real } }',
    'application_test.yaml': 'services: { mailer: { value: fake } }',
  };

  it('is not loaded under NODE_ENV=test, and draws a warning with the name to use', async () => {
    const warnings = captureWarnings();
    const container = await createContainer(project(files).path('application.yaml'), {
      envVars: { NODE_ENV: 'test' },
    });
    expect([container.get('mailer'), warnings]).toEqual([
      'real',
      [expect.stringContaining('application.test.yaml')],
    ]);
  });

  it('is named beside the error for the "env" option', async () => {
    const diagnostics = await diagnosticsOf(project(files).path('application.yaml'), { env: 'test' });
    expect(diagnostics.map(({ hint }) => hint)).toContainEqual(
      expect.stringContaining('Rename it to application.test.yaml'),
    );
  });

  it('draws none in another environment, or when the app loads it', async () => {
    const warnings = captureWarnings();
    const { path } = project(files);
    await createContainer(path('application.yaml'), { envVars: { NODE_ENV: 'production' } });
    const overrides = path('application_test.yaml');
    await createContainer(path('application.yaml'), { envVars: { NODE_ENV: 'test' }, overrides });
    expect(warnings).toEqual([]);
  });
});
