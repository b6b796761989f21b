import { describe, expect, it, vi } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { onlyDiagnostic, targets } from '../support/config.js';
import { containerOf, diagnose, failureOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

describe('a param that no service uses', () => {
  const yaml = `
    params:
      db: { url: '\${env:URL}', max: 10 }
      later: ???
      asked: \${ask:x}
    services:
      db: { target: echo, args: ['\${db.url}'] }
      pool: { value: '\${db.max}' }
  `;
  const load = (ask) => containerOf(yaml, { targets, values: { db: 'fake' }, resolvers: { ask } });

  it('is evaluated only when param() asks, and once', async () => {
    const ask = vi.fn(() => 'answer');
    const container = await load(ask);
    expect(ask).not.toHaveBeenCalled();
    expect([container.param('asked'), container.param('asked')]).toEqual(['answer', 'answer']);
    expect(ask).toHaveBeenCalledTimes(1);
  });

  it.each([
    ['db.url', 'missing-env'],
    ['later', 'missing-value'],
    ['asked', 'async-service'],
    ['db.mxa', 'unknown-param'],
  ])('makes param(%j) throw %s', async (path, code) => {
    const container = await load(() => Promise.reject(new Error('never handled by the caller')));
    expect((await failureOf(() => container.param(path))).code).toBe(code);
  });

  it('may still not name a missing param, or form a loop', async () => {
    expect(await diagnose("params: { a: '${nope}', b: { c: '${b}' } }")).toMatchObject([
      { code: 'unknown-param' },
      { code: 'cycle' },
    ]);
  });
});

describe('param()', () => {
  it('gives a copy, and the answer of an async resolver that a service needed', async () => {
    const yaml = "params: { a: { list: ['${ask:x}'] } }\nservices: { it: { value: '${a}' } }";
    const container = await containerOf(yaml, { resolvers: { ask: async () => 1 } });
    container.param('a').list.push(2);
    expect(container.param('a.list')).toEqual([1]);
  });

  it('reads a mapping whose keys refer to each other', async () => {
    const container = await containerOf("params: { db: { host: h, url: 'pg://${db.host}' } }");
    expect(container.param('db')).toEqual({ host: 'h', url: 'pg://h' });
  });
});

describe.each([
  ['files', (source, options) => createContainer(source, options)],
  ['a plan', async (source, options) => createContainer(await loadPlan(source), options)],
])('the params option, with %s', (_, create) => {
  const source = { params: { db: { url: '???', max: 1, value: 2 } }, services: { it: { value: '${db}' } } };

  it.each([{ db: { url: 'u', value: undefined } }, { 'db.url': 'u' }])('merges %j', async (params) => {
    expect((await create(source, { params })).get('it')).toEqual({ url: 'u', max: 1, value: 2 });
  });

  it('is data', async () => {
    const db = { url: ['@it', '${x}', '???', '@@', { $tagged: 't' }], $lazy: 'it' };
    expect((await create(source, { params: { db } })).get('it')).toEqual({ ...db, max: 1, value: 2 });
  });
});

describe('paramsSchema', () => {
  const yaml = (port, services = '{}') => `
    paramsSchema:
      required: [port, url]
      additionalProperties: false
      properties:
        port: { anyOf: [{ type: integer, maximum: 65535 }, { const: auto }] }
        url: { type: string, format: uri }
    params:
      url: \${env:URL}
      ${port}
    services: ${services}
  `;

  it('counts a param that was not evaluated as present, and checks it in param()', async () => {
    const container = await containerOf(yaml('port: 80'), { envVars: { URL: 'not a url' } });
    expect((await failureOf(() => container.param('url'))).code).toBe('schema');
  });

  it.each([
    ['port: 70000', { line: 9, path: 'params.port' }],
    ['port: 80\n      prot: 1', { line: 10, message: expect.stringContaining('"prot"') }],
    ['', { line: 1, message: expect.stringContaining("'port'") }],
  ])('places the mistake in %j', async (port, expected) => {
    expect(await onlyDiagnostic(yaml(port))).toMatchObject({ code: 'schema', ...expected });
  });

  it('checks a variable that a service uses, without showing it', async () => {
    const diagnostic = await onlyDiagnostic(yaml('port: 80', "{ a: { value: '${url}' } }"), {
      envVars: { URL: 'hunter2' },
    });
    expect(diagnostic).toMatchObject({ line: 8, message: 'params.url must match format "uri"' });
  });

  it('covers only its own namespace in an import', async () => {
    const { config } = project({
      'services.yaml': 'imports: [{ path: ./a.yaml, as: a }]\nparams: { n: text }',
      'a.yaml': 'paramsSchema: { properties: { n: { type: integer } } }\nparams: { n: 1 }',
    });
    expect((await createContainer(config)).param('a.n')).toBe(1);
    expect((await failureOf(createContainer(config, { params: { 'a.n': 'x' } }))).message).toContain(
      'params.a.n must be integer',
    );
  });
});

describe('argsSchema', () => {
  const yaml = (schema) => `
    services:
      log: { value: 1 }
      db:
        target: echo
        args: { max: '\${env.int:MAX}', log: '@log' }
        argsSchema: ${schema}
  `;
  const schema = '{ required: [max, log], properties: { max: { minimum: 1 }, log: { type: object } } }';

  it('checks args once ${…} is resolved, and passes over references', async () => {
    expect((await containerOf(yaml(schema), { targets, envVars: { MAX: '5' } })).get('db')).toEqual([
      { max: 5, log: 1 },
    ]);
    expect(await onlyDiagnostic(yaml(schema), { targets, envVars: { MAX: '0' } })).toMatchObject({
      code: 'schema',
      line: 5,
      message: 'args.max of "db" must be >= 1',
    });
  });

  it('takes the newer drafts', async () => {
    const newer =
      "{ $schema: 'https://json-schema.org/draft/2020-12/schema', dependentRequired: { max: [min] } }";
    expect((await onlyDiagnostic(yaml(newer), { targets, envVars: { MAX: '1' } })).message).toContain('min');
  });

  it.each(['{ requird: [a] }', '{ type: text }', '{ $ref: elsewhere }', '{ $async: true }'])(
    'cannot be %s',
    async (bad) => {
      expect(await onlyDiagnostic(yaml(bad), { targets, envVars: { MAX: '1' } })).toMatchObject({
        line: 6,
        message: expect.stringContaining('not a usable JSON Schema'),
      });
    },
  );

  it('says so where code generation is forbidden', async () => {
    const main = `
      import { createContainer } from 'wirefile';
      const services = { a: { target: Map, argsSchema: { type: 'array' } } };
      await createContainer({ services }).catch((error) => console.log(error.message));
    `;
    const { dir } = project({ 'main.js': main }, ['wirefile']);
    const { stdout } = await runNode(['--disallow-code-generation-from-strings', 'main.js'], { cwd: dir });
    expect(stdout).toContain('needs code generation');
  });
});
