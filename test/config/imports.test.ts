import { symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { containerOfFiles, onlyDiagnostic } from '../support/config.js';
import { diagnosticsOf } from '../support/errors.js';
import { project } from '../support/project.js';

const appending = (item) => `params: { order: { $append: [${item}] } }\n`;

describe('imports', () => {
  it('come in order, before the file that lists them, and each once', async () => {
    const container = await containerOfFiles({
      'services.yaml': `imports: [./a.yaml, sub/b.json]\n${appending('main')}`,
      'a.yaml': `imports: [./shared.yaml]\n${appending('a')}`,
      'sub/b.json': '{ "imports": ["../shared.yaml"], "params": { "order": { "$append": ["b"] } } }',
      'shared.yaml': appending('shared'),
    });
    expect(container.param('order')).toEqual(['shared', 'a', 'b', 'main']);
  });

  it('take globs in name order, without environment files or the file itself', async () => {
    const container = await containerOfFiles(
      {
        'services.yaml': "imports: ['./**/*.yaml']",
        'services.test.yaml': appending('environment'),
        'parts/b.yaml': appending('b'),
        'parts/a.yaml': appending('a'),
        'parts/a.test.yaml': appending('a.test'),
        'parts/c.v2.yaml': appending('c.v2'),
        'node_modules/x/x.yaml': appending('package'),
      },
      { env: 'test' },
    );
    expect(container.param('order')).toEqual(['a', 'b', 'c.v2', 'environment']);
  });

  it('take files in packages, whose paths start at themselves', async () => {
    const container = await containerOfFiles({
      'services.yaml': "imports: ['@acme/kit/services.yaml']",
      'node_modules/@acme/kit/package.json': '{ "exports": { "./services.yaml": "./config/kit.yaml" } }',
      'node_modules/@acme/kit/config/kit.yaml': 'services: { kit: { target: ../kit.cjs } }',
      'node_modules/@acme/kit/kit.cjs': 'module.exports = () => "kit";',
    });
    expect(container.get('kit')).toBe('kit');
  });

  it('may be missing only when optional', async () => {
    const yaml = "imports: [{ path: ./no.yaml, optional: true }, { path: 'no/*.yaml', optional: true }]";
    expect((await containerOfFiles({ 'services.yaml': yaml })).ids).toEqual([]);
    const { config } = project({
      'services.yaml': "imports: [./dbb.yaml]\nservices: { a: '@db' }",
      'db.yaml': '',
    });
    expect(await diagnosticsOf(config)).toMatchObject([
      { code: 'file-not-found', line: 1, column: 11, path: 'imports[0]', hint: 'Did you mean "db.yaml"?' },
    ]);
  });

  it.each([
    ["'no/*.yaml'", /matches no file/],
    ['.', /is a folder/],
    ["'./${name}.yaml'", /matches no file/],
  ])('report %s', async (entry, message) => {
    expect((await onlyDiagnostic(`imports: [${entry}]`)).message).toMatch(message);
  });

  it('may not form a loop', async () => {
    const { config, path } = project({
      'services.yaml': 'imports: [./a.yaml]',
      'a.yaml': 'imports: [./services.yaml]',
    });
    expect(await diagnosticsOf(config)).toMatchObject([
      {
        code: 'cycle',
        file: path('a.yaml'),
        message: expect.stringMatching(/services.yaml → .*a.yaml → .*services.yaml/),
      },
    ]);
  });

  it('have their mistakes reported with those of the importer', async () => {
    const { config, path } = project({
      'services.yaml': "imports: [./a.yaml]\nservices: { a: '@x' }",
      'a.yaml': "services: { b: '@y' }",
    });
    expect((await diagnosticsOf(config)).map(({ file }) => file)).toEqual([config, path('a.yaml')]);
  });

  it('start at the real file, when it is reached through a link', async () => {
    const { path } = project({
      'real/services.yaml': 'imports: [./a.yaml]',
      'real/services.test.yaml': appending('test'),
      'real/a.yaml': appending('a'),
    });
    symlinkSync(path('real/services.yaml'), path('link.yaml'));
    expect((await createContainer(path('link.yaml'), { env: 'test' })).param('order')).toEqual(['a', 'test']);
  });
});

describe('an import with "as"', () => {
  const files = {
    'services.yaml': `
      imports: [{ path: ./part.yaml, as: eu }, { path: ./part.yaml, as: us }]
      params: { rate: top, shared: top, us.rate: 7 }
      services:
        db: { value: top }
        log: { value: log }
    `,
    'part.yaml': `
      imports: [{ path: ./tax.yaml, as: tax }]
      params: { rate: 20 }
      services:
        db: { value: own }
        bill: { value: ['@db', '@log', '\${rate}', '\${shared}', '@tax.table'] }
    `,
    'tax.yaml': "services: { table: { value: ['@db', '${rate}'] } }",
  };

  it('puts services and params under the name', async () => {
    const container = await containerOfFiles(files);
    expect(container.ids).toEqual([
      'eu.tax.table',
      'eu.db',
      'eu.bill',
      'us.tax.table',
      'us.db',
      'us.bill',
      'db',
      'log',
    ]);
    expect(container.param('eu.rate')).toBe(20);
  });

  it('looks for references in its own namespace first, and then outwards', async () => {
    const container = await containerOfFiles(files);
    expect(container.get('eu.bill')).toEqual(['own', 'log', 20, 'top', ['own', 20]]);
    expect(container.get('us.bill')).toEqual(['own', 'log', 7, 'top', ['own', 7]]);
  });

  it('is changed from outside by full names', async () => {
    const overrides = { services: { 'eu.db': { value: 'fake' } } };
    const container = await containerOfFiles(files, { overrides });
    expect([container.get('eu.bill')[0], container.get('us.bill')[0]]).toEqual(['fake', 'own']);
  });

  it('suggests names as the file would write them', async () => {
    const part = "params: { rate: 1 }\nservices: { ledger: { value: '${rtae}' }, b: '@ledgr' }";
    const { config } = project({
      'services.yaml': 'imports: [{ path: ./a.yaml, as: billing }]',
      'a.yaml': part,
    });
    expect((await diagnosticsOf(config)).map(({ hint }) => hint)).toEqual([
      'Did you mean "rate"?',
      'Did you mean "ledger"?',
    ]);
  });
});
