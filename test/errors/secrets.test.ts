import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { onlyDiagnostic } from '../support/config.js';
import { containerOf, failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

const everything = (error) => JSON.stringify([error.message, error.stack, error.diagnostics]);

describe('a secret in the config', () => {
  it.each([
    'password: hunter2',
    "DB_PASSWORD: 'it''s hunter2'",
    'apiKey: a, hunter2',
    'db: { user: a, token: hunter2, port: 1 }',
    'db: { secret: "a\\", b: hunter2" }',
    'db: { tokens: [a, hunter2] }',
    'secrets: { a: b, db: hunter2 }',
    'secrets:\n    a: b\n    db: hunter2',
    'passwords:\n  - hunter2',
    'password:\n    hunter2',
    'privateKey: |\n    first\n      key: hunter2',
    'password: "first\n    hunter2"',
    'password:\n    $replace: hunter2',
    'url: postgres://app:hunter2@db/app',
    'url: postgres://app:a@hunter2@db/app',
    'url: postgres://app:a/hunter2@db/app',
    'url: redis://:hunter2@db',
    'url: https://db/?user=a&password=hunter2',
    'db: ${env:DB_PASSWORD:-hunter2}',
    'db: ${env:URL:-postgres://app:hunter2@db}',
    'headers: { Authorization: Bearer hunter2 }',
    '# password: hunter2',
  ])('is masked in the line above a mistake: %j', async (lines) => {
    const error = await failureOf(containerOf(`params:\n  ${lines}\n  next: \${nope}\n`));
    expect(error.diagnostics).toMatchObject([
      { code: 'unknown-param', excerpt: expect.stringContaining('***') },
    ]);
    expect(everything(error)).not.toContain('hunter2');
  });

  it.each([
    'password: @hunter2',
    "password: '@hunter2'",
    'password: *hunter2',
    'password: &hunter2',
    'password: !hunter2',
    'password: %hunter2',
    'password: |hunter2',
    'password: a: hunter2',
    'password: "\\hunter2"',
    'password: "\\Uhunter2x"',
    "password: 'it's hunter2'",
    "password: 'hunter2",
    'password: a${hunter2}b',
    'password: a${hunter2:x}b',
    'password: a${env.hunter2:X}',
    'password: |\n        a${hunter2}',
    'url: pg://app:a${hunter2}@db',
    'db: { password:hunter2 }',
    'db: { password: a${hunter2} }',
    'passwords:\n      - @hunter2',
    'password: hunter2\n      password: hunter2',
  ])('is not quoted when it is the mistake: %j', async (lines) => {
    const error = await failureOf(containerOf(`services:\n  a:\n    value:\n      ${lines}\n`));
    expect(everything(error)).not.toContain('hunter2');
  });

  it.each([
    'services:\n  jwtSecret:\n    value: hunter2\n    scpoe: x',
    'services:\n  jwtSecret: { value: hunter2, scpoe: x }',
  ])('is masked when it is the value of a service: %j', async (yaml) => {
    expect(everything(await failureOf(containerOf(yaml)))).not.toContain('hunter2');
  });

  it('is masked in JSON on one line', async () => {
    const json = JSON.stringify({ params: { password: 'hunter2', secrets: { a: 'hunter2' }, b: '${nope}' } });
    const error = await failureOf(createContainer(project({ 'a.json': json }).path('a.json')));
    expect(error.message).toContain('"b":"${nope}"');
    expect(everything(error)).not.toContain('hunter2');
  });

  it.each([
    'tokens:\n    target: ./nope.js',
    'tokens: { target: ./nope.js }',
    "a:\n    value:\n      tokenStore: '@nope'",
    "a:\n    value: { credentials: '@nope' }",
    'a:\n    value:\n      password: ${db.nope}',
    'a:\n    value: http://localhost:80/@${nope}',
  ])('is not mistaken for the wiring in %j', async (lines) => {
    const { message, excerpt } = await onlyDiagnostic(`services:\n  ${lines}\n`);
    expect(message).toContain('nope');
    expect(excerpt).not.toContain('*');
  });
});

describe('a value from outside', () => {
  const fail = (text) => {
    throw new Error(`It failed with ${text}`);
  };

  it.each([
    '${file:${env:KEY}}',
    '${file:${path:${env:KEY}}}',
    '${fail:${env:KEY}}',
    '${fail:${file:key}}',
    '${fail:${ask:x}}',
    'x${env.list:KEY}',
  ])('stays out of the diagnostic for %s', async (written) => {
    const { config } = project({ 'services.yaml': `services:\n  a:\n    value: ${written}`, key: 'hunter2' });
    const options = { envVars: { KEY: 'hunter2' }, resolvers: { fail, ask: async () => 'hunter2' } };
    expect(everything(await failureOf(createContainer(config, options)))).not.toContain('hunter2');
  });

  it('stays out of the message of a failed build', async () => {
    const yaml = "services: { a: { target: fail, args: ['${env:KEY}'] } }";
    const container = await containerOf(yaml, { targets: { fail }, envVars: { KEY: 'hunter2' } });
    expect((await failureOf(() => container.get('a'))).message).toContain('It failed with ***');
  });
});
