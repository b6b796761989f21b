import { describe, expect, it } from 'vitest';
import { diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

describe('a path with a misspelt folder', () => {
  const hintsOf = async (make) => {
    const { dir, path } = project({ 'RabbitMq/deep/a.yaml': '' });
    const [source, options] = make(path('RabbitMQ/deep/a.yaml'));
    return (await diagnosticsOf(source, { base: dir, ...options })).map(({ hint }) => hint);
  };

  it.each([
    ['a source', (path) => [path]],
    ['an import', () => [{ imports: ['./RabbitMQ/deep/a.yaml'] }]],
    ['a dotenv file', (dotenv) => [{}, { dotenv }]],
    ['${file:…}', () => [{ services: { a: { value: '${file:./RabbitMQ/deep/a.yaml}' } } }]],
  ])('is respelt in %s', async (_, make) => {
    expect(await hintsOf(make)).toEqual(['Did you mean "RabbitMq/deep/a.yaml"?']);
  });

  it('is not respelt if it is a secret', async () => {
    const source = { services: { a: { value: '${file:${env:AT}}' } } };
    expect(await hintsOf((AT) => [source, { envVars: { AT } }])).toEqual([
      'Check the path, or create the file.',
    ]);
  });
});
