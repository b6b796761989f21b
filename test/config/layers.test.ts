import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { captureWarnings, containerOfFiles, targets } from '../support/config.js';
import { diagnosticsOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

const appending = (item) => `params: { order: { $append: [${item}] } }\n`;
const layered = (...layers) =>
  createContainer(
    layers.map((services) => ({ services })),
    { targets },
  );

describe('the order of layers', () => {
  it('is imports, each source and its environment file, overrides, and then params', async () => {
    const { path } = project({
      'a.yaml': `imports: [./part.yaml]\n${appending('a')}`,
      'part.yaml': appending('part'),
      'part.test.yaml': appending('never'),
      'a.test.yml': appending('a.test'),
      'b.yaml': appending('b'),
      'b.test.json': '{ "params": { "order": { "$append": ["b.test"] } } }',
      'override.yaml': appending('file'),
    });
    const container = await createContainer([path('a.yaml'), pathToFileURL(path('b.yaml'))], {
      env: 'test',
      overrides: [path('override.yaml'), { params: { order: { $append: ['object'] } } }],
      params: { order: { $append: ['option'] } },
    });
    expect(container.param('order')).toEqual([
      'part',
      'a',
      'a.test',
      'b',
      'b.test',
      'file',
      'object',
      'option',
    ]);
  });
});

describe('the environment', () => {
  const files = {
    'services.yaml': "params: { name: ??? }\nservices: { name: { value: '${name}' } }",
    'services.production.yaml': 'params: { name: production }',
    'services.staging.yaml': 'params: { name: staging }',
  };

  it.each([
    [{ env: 'staging', envVars: { WIREFILE_ENV: 'production' } }, 'staging'],
    [{ envVars: { WIREFILE_ENV: 'staging', NODE_ENV: 'production' } }, 'staging'],
    [{ envVars: { WIREFILE_ENV: '', NODE_ENV: 'production ' } }, 'production'],
    [{ envVars: { NODE_ENV: 'test' }, params: { name: 'none' } }, 'none'],
  ])('is chosen by %j', async (options, name) => {
    expect((await containerOfFiles(files, options)).get('name')).toBe(name);
  });

  it.each([{ env: 'prodution' }, { envVars: { WIREFILE_ENV: 'prodution' } }])(
    'must exist when named by %j',
    async (options) => {
      expect(await diagnosticsOf(project(files).config, options)).toMatchObject([
        {
          code: 'file-not-found',
          hint: 'The environments are "production", "staging". Did you mean "production"?',
        },
      ]);
    },
  );

  it('warns when NODE_ENV misses a file by its letter case', async () => {
    const warnings = captureWarnings();
    await containerOfFiles(files, { envVars: { NODE_ENV: 'Production' }, params: { name: 'x' } });
    expect(warnings).toEqual([expect.stringContaining('the file for "production" is not used')]);
  });

  it('does not choose between two files', async () => {
    const { config } = project({ ...files, 'services.staging.json': '{}' });
    expect(await diagnosticsOf(config, { env: 'staging' })).toMatchObject([
      { message: expect.stringContaining('both exist') },
    ]);
  });

  it('is not blamed for a source that is missing', async () => {
    const { path } = project(files);
    expect(await diagnosticsOf(path('service.yaml'), { env: 'staging' })).toMatchObject([
      { code: 'file-not-found', hint: 'Did you mean "services.yaml"?' },
    ]);
  });
});

describe('the source', () => {
  it.each(['services.yaml', 'services.yml', 'config/services.json'])('is %s by default', async (name) => {
    const { dir } = project({ [name]: '{ "services": { "a": { "value": 1 } } }' });
    expect((await createContainer(undefined, { base: dir })).get('a')).toBe(1);
  });

  it('is looked for in the working directory', async () => {
    const main = "import { createContainer } from 'wirefile'; console.log((await createContainer()).ids);";
    const { dir } = project({ 'config/services.yaml': 'services: { a: { value: 1 } }', 'main.js': main }, [
      'wirefile',
    ]);
    expect((await runNode(['main.js'], { cwd: dir })).stdout).toBe("[ 'a' ]\n");
  });

  it('must exist, and be a config', async () => {
    expect(await diagnosticsOf(undefined, { base: project({}).dir, values: { a: 1 } })).toMatchObject([
      { code: 'file-not-found' },
    ]);
    expect(await diagnosticsOf(5)).toMatchObject([{ code: 'bad-value', path: 'source' }]);
  });

  it('may be an object, whose paths start at base and whose instances pass through', async () => {
    const { dir, path } = project({ 'a.js': 'export default (...args) => args;' });
    const [date, callback] = [new Date(), () => {}];
    const config = {
      services: { a: { target: './a.js', args: [date, callback, 1n, '${path:x}'] }, b: { target: Map } },
    };
    const container = await createContainer(config, { base: dir });
    expect(container.get('a')).toEqual([date, callback, 1n, path('x')]);
    expect(container.get('a')[0]).toBe(date);
    expect(container.get('b')).toBeInstanceOf(Map);
  });

  it('has only paths for places when it is an object', async () => {
    expect(await diagnosticsOf({ services: { a: { value: ['@b'] } } })).toMatchObject([
      { file: undefined, path: 'services.a.value[0]' },
    ]);
  });
});

describe('merging', () => {
  it.each([
    [{ map: { b: 3, c: 4 } }, { map: { a: 1, b: 3, c: 4 } }],
    [{ list: [3] }, { list: [3] }],
    [{ map: null }, { map: null }],
    [{ map: { $replace: { c: 4 } } }, { map: { c: 4 } }],
    [{ list: { $append: [3] } }, { list: [1, 2, 3] }],
    [{ map: { a: { $remove: true } } }, { map: { b: 2 } }],
    [{ map: { $literal: { $remove: true } } }, { map: { $remove: true } }],
    [{ map: { $tagged: 'none' } }, { map: [] }],
  ])('applies %j', async (patch, changed) => {
    const args = { map: { a: 1, b: 2 }, list: [1, 2] };
    const container = await layered({ a: { target: 'echo', args } }, { a: { args: patch } });
    expect(container.get('a')).toEqual([{ ...args, ...changed }]);
  });

  it('leaves the other users of an anchor alone', async () => {
    const yaml = 'x-a: &a { target: echo, args: { n: 1 } }\nservices: { a: *a, b: *a }';
    const container = await containerOfFiles(
      { 'services.yaml': yaml },
      { targets, overrides: { services: { a: { args: { n: 2 } } } } },
    );
    expect([container.get('a'), container.get('b')]).toEqual([[{ n: 2 }], [{ n: 1 }]]);
  });

  it('removes or replaces a whole service, or all of them', async () => {
    const base = { a: { value: 1, tags: ['t'] }, b: { value: 2 } };
    const container = await layered(base, { a: { $replace: { value: 3 } }, b: { $remove: true } });
    expect([container.ids, container.get('a'), container.tagged('t')]).toEqual([['a'], 3, []]);
    expect((await layered(base, { $replace: { c: { value: 1 } } })).ids).toEqual(['c']);
  });

  it('warns of a removal that looks misspelt, and of no other', async () => {
    const warnings = captureWarnings();
    const args = { sll: { $remove: true }, absent: { $remove: true } };
    await layered({ a: { target: 'echo', args: { ssl: true } } }, { a: { args } });
    expect(warnings).toEqual([expect.stringContaining('Did you mean "ssl"?')]);
  });

  it('appends to the list that a service is', async () => {
    expect((await layered({ a: { value: [1] } }, { a: { value: { $append: [2] } } })).get('a')).toEqual([
      1, 2,
    ]);
  });

  it('gives a new implementation none of the old args, hooks or policy', async () => {
    const old = {
      target: 'echo',
      args: [1],
      calls: ['reverse', 'missing'],
      properties: { x: 1 },
      policy: 'ignore',
    };
    const kept = { scope: 'transient', tags: ['t'], decorates: 'b', description: 'kept' };
    const container = await layered({ b: { value: 0 }, a: { ...old, ...kept } }, { a: { target: 'other' } });
    expect([container.get('b'), container.tagged('t')]).toStrictEqual([['other'], [['other']]]);
    expect(container.get('a')).not.toBe(container.get('a'));
  });

  it('patches an inline service, and starts afresh when it gets a new target', async () => {
    const inline = (settings) => ({ a: { args: { x: { $inline: settings } } } });
    const base = [{ a: { target: 'echo' } }, inline({ target: 'echo', args: { n: 1 } })];
    expect((await layered(...base, inline({ args: { m: 2 } }))).get('a')).toEqual([{ x: [{ n: 1, m: 2 }] }]);
    expect((await layered(...base, inline({ target: 'other' }))).get('a')).toEqual([{ x: ['other'] }]);
  });

  it.each([
    [{ mailr: { args: [] } }, 'unknown-service', 'Did you mean "mailer"?'],
    [{ mailr: { $remove: true } }, 'unknown-service', 'Did you mean "mailer"?'],
    [{ mailer: { args: { $append: [1] } } }, 'bad-value', 'Write the whole list'],
    [{ mailer: { target: { $remove: true } } }, 'schema', 'Add one of them'],
    [{ mailer: { args: { $replace: {}, x: 1 } } }, 'schema', 'Move "x" inside'],
  ])('refuses %j', async (services, code, hint) => {
    const source = [{ services: { mailer: { target: 'echo', args: {} } } }, { services }];
    expect(await diagnosticsOf(source, { targets })).toMatchObject([
      { code, hint: expect.stringContaining(hint), path: expect.stringMatching(/^services\.mail/) },
    ]);
  });
});

describe('a service that an override adds', () => {
  const source = { services: { mailer: { target: 'echo' } } };

  it('is an error when nothing uses it', async () => {
    expect(
      await diagnosticsOf(source, { targets, overrides: { services: { mailr: { value: 1 } } } }),
    ).toMatchObject([{ code: 'unused-override', path: 'services.mailr', hint: 'Did you mean "mailer"?' }]);
  });

  it.each([
    [{}, { args: ['@extra'] }],
    [{}, { args: [{ $lazy: 'extra' }] }],
    [{}, { dependsOn: ['extra'] }],
    [{}, { policy: { fallback: '@extra' } }],
    [{ tags: ['t'] }, {}],
    [{ decorates: 'mailer' }, {}],
    [{ start: 'reverse' }, {}],
    [{ eager: true }, {}],
    [{ health: 'reverse' }, {}],
  ])('is used by %j and %j', async (keys, mailer) => {
    const overrides = { services: { extra: { target: 'echo', ...keys }, mailer } };
    expect((await createContainer(source, { targets, overrides })).has('extra')).toBe(true);
  });
});

describe('the values option', () => {
  it('gives that very object, and needs nothing of the service that it replaces', async () => {
    const fake = { then() {} };
    const services = {
      db: { target: './missing.js', args: ['${env:URL}', '???', '@nope'] },
      wrapper: { target: 'other', decorates: 'db', args: ['@inner'] },
      user: { target: 'echo', args: ['@db'] },
    };
    const container = await createContainer({ services }, { targets, values: { db: fake }, envVars: {} });
    expect(container.get('db')).toBe(fake);
    expect(container.get('user')[0]).toBe(fake);
  });

  it('takes only declared ids, and must cover what is provided', async () => {
    const diagnostics = await diagnosticsOf(
      { services: { clock: { provided: true } } },
      { values: { mailer: 1 } },
    );
    expect(diagnostics.map(({ code, path }) => [code, path])).toEqual([
      ['unknown-service', 'values.mailer'],
      ['missing-value', 'services.clock'],
    ]);
  });
});
