import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { createContainer, createContainerSync, loadPlan } from 'wirefile';
import { z } from 'zod';
import { captureWarnings } from '../support/config.js';
import { diagnosticsOf, failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

const ZOD = z.object({
  PORT: z.coerce.number().int().max(65535).default(3000),
  DB_URL: z.url(),
  DEBUG: z.stringbool().default(false),
  LEVEL: z.enum(['info', 'debug']).optional(),
});

const VALIBOT = v.object({
  PORT: v.optional(v.pipe(v.string(), v.transform(Number), v.integer(), v.maxValue(65535)), '3000'),
  DB_URL: v.pipe(v.string(), v.url()),
  DEBUG: v.optional(
    v.pipe(
      v.string(),
      v.transform((text) => text === 'true'),
    ),
    'false',
  ),
  LEVEL: v.optional(v.picklist(['info', 'debug'])),
});

const DB_URL = 'postgres://app:hunter2@db.test/shop';
const configOf = (services) => ({ envSchema: 'Env', services });

describe.each([
  ['zod', ZOD],
  ['Valibot', VALIBOT],
])('an envSchema from %s', (_, Env) => {
  const options = (envVars, more = {}) => ({ targets: { Env }, envVars, ...more });
  const valueOf = async (value, envVars = {}) =>
    (await createContainer(configOf({ it: { value } }), options({ DB_URL, ...envVars }))).get('it');

  it.each([
    ['${env:PORT}', {}, 3000],
    ['${env:PORT}', { PORT: '0' }, 0],
    ['${env:PORT:-1}', { PORT: '0' }, 0],
    ['${env.int:PORT}', { PORT: '80' }, 80],
    ['localhost:${env:PORT}', {}, 'localhost:3000'],
    ['${env?:DEBUG}', {}, false],
    ['${env.bool:DEBUG}', { DEBUG: 'true' }, true],
    ['${env?:LEVEL}', {}, undefined],
    ['${env:LEVEL:-info}', {}, 'info'],
    ['${env.int:OTHER}', { OTHER: '7' }, 7],
    ['${env.set:PORT}', {}, false],
  ])('reads %s with %j as %j', async (written, envVars, value) => {
    expect(await valueOf(written, envVars)).toBe(value);
  });

  it('decides a "when", and reaches params and plans', async () => {
    const config = {
      ...configOf({ panel: { when: '${env:DEBUG}', value: 1 } }),
      params: { port: '${env:PORT}' },
    };
    const plan = structuredClone(await loadPlan(config, options({})));
    expect(plan.version).toBe(3);
    const off = createContainerSync(plan, options({ DB_URL }));
    const on = createContainerSync(plan, options({ DB_URL, DEBUG: 'true' }));
    expect([off.has('panel'), on.has('panel'), on.param('port')]).toEqual([false, true, 3000]);
  });

  it('gets the variables of dotenv files', async () => {
    const dotenv = project({ '.env': `DB_URL=${DB_URL}\nPORT=81` }).path('.env');
    const container = await createContainer(
      configOf({ it: { value: '${env:PORT}' } }),
      options({}, { dotenv }),
    );
    expect(container.get('it')).toBe(81);
  });

  it('reports every issue by name, never by value, and nothing that follows from them', async () => {
    const services = {
      it: { value: ['${env.int:PORT}', '${env:DB_URL}'] },
      panel: { when: '${env:DEBUG}', value: 1 },
    };
    const diagnostics = await diagnosticsOf(
      configOf(services),
      options({ PORT: '0x1ffff', LEVEL: 'hunter2' }),
    );
    expect(
      diagnostics.map(({ code, path, message }) => [code, path, /variable (\w+)/.exec(message)[1]]).sort(),
    ).toEqual([
      ['bad-value', 'envSchema', 'LEVEL'],
      ['bad-value', 'services.it.value[0]', 'PORT'],
      ['missing-env', 'services.it.value[1]', 'DB_URL'],
    ]);
    expect(JSON.stringify(diagnostics)).toContain('65535');
    expect(JSON.stringify(diagnostics)).not.toMatch(/hunter2|1ffff|131071/);
  });

  it('keeps its output secret', async () => {
    const target = (port) => Promise.reject(new Error(`Port ${port} is taken`));
    const config = configOf({ it: { target, args: ['${env:PORT}'] } });
    const container = await createContainer(config, options({ DB_URL, PORT: '008080' }));
    await expect(container.getAsync('it')).rejects.toThrow('Port *** is taken');
  });

  describe('with services that are left out', () => {
    const config = {
      ...configOf({ db: { value: '${url}' }, web: { value: '${env:PORT}' } }),
      params: { url: '${env:DB_URL}' },
    };

    it('drops an issue that only they meet, and then reads the other variables as text', async () => {
      const container = await createContainer(config, options({ PORT: '80' }, { values: { db: 'fake' } }));
      expect(container.get('web')).toBe('80');
    });

    it('says why a default of the schema then does not apply', async () => {
      expect(await diagnosticsOf(config, options({}, { values: { db: 'fake' } }))).toMatchObject([
        { message: expect.stringContaining('PORT'), hint: expect.stringContaining('refuses "DB_URL"') },
      ]);
    });

    it('does the same under "only", also in a plan that was trimmed', async () => {
      const given = options({ PORT: '80' });
      const trimmed = await loadPlan(config, { ...given, only: ['web'] });
      expect((await createContainer(config, { ...given, only: ['web'] })).get('web')).toBe('80');
      expect((await createContainer(trimmed, given)).get('web')).toBe('80');
      expect(await diagnosticsOf(config, { ...given, only: ['db'] })).toMatchObject([
        { code: 'missing-env' },
      ]);
    });

    it('keeps its output if there is no issue', async () => {
      expect(
        (await createContainer(config, options({ DB_URL }, { values: { db: 'fake' } }))).get('web'),
      ).toBe(3000);
    });

    it.each([
      ['another service reads', { web: 'fake' }, {}, 'DB_URL'],
      ['no service reads', { db: 'fake' }, { LEVEL: 'loud' }, 'LEVEL'],
    ])('keeps an issue about a variable that %s', async (_, values, envVars, name) => {
      const diagnostics = await diagnosticsOf(config, options(envVars, { values }));
      expect(diagnostics).toMatchObject([{ message: expect.stringContaining(name) }]);
    });

    it('keeps an issue about a variable that a remaining service reads too', async () => {
      const shared = { ...config, services: { ...config.services, web: { value: '${url}' } } };
      const diagnostics = await diagnosticsOf(shared, options({}, { values: { db: 'fake' } }));
      expect(diagnostics).toMatchObject([{ code: 'missing-env' }]);
    });
  });
});

describe('an envSchema', () => {
  const READS_A = configOf({ it: { value: '${env:A}' } });
  const using = (Env, A = 'hunter2') => ({ targets: { Env }, envVars: { A } });
  const schemaThat = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } });

  it('may give any value, and runs once though a resolver is async', async () => {
    const transform = vi.fn((text) => new URL(text));
    const config = configOf({ it: { value: ['${env:A}', '${later:key}'] } });
    const options = {
      ...using(z.object({ A: z.string().transform(transform) }), DB_URL),
      resolvers: { later: async () => 1 },
    };
    expect((await createContainer(config, options)).get('it')).toEqual([new URL(DB_URL), 1]);
    expect(transform).toHaveBeenCalledTimes(1);
  });

  it('may be async, except in createContainerSync', async () => {
    const options = using(
      v.objectAsync({
        A: v.pipeAsync(
          v.string(),
          v.transformAsync(async () => 5),
        ),
      }),
    );
    expect((await createContainer(READS_A, options)).get('it')).toBe(5);
    expect(await failureOf(() => createContainerSync(READS_A, options))).toMatchObject({
      code: 'async-service',
    });
  });

  it.each([
    ['is no schema', { A: z.string() }, 'is not a Standard Schema'],
    ['gives no object', z.any().transform(() => 1), 'does not give an object'],
    ['throws', schemaThat(({ A }) => JSON.parse(A)), 'threw'],
    ['rejects', schemaThat(async ({ A }) => JSON.parse(A)), 'threw'],
    [
      'quotes a value in a rule about several',
      z.object({ A: z.string() }).refine(() => false, { error: ({ input }) => `${input.A} is weak` }),
      '*** is weak',
    ],
    [
      'quotes a value that it has changed',
      z.object({
        A: z
          .string()
          .toUpperCase()
          .refine(() => false, { error: ({ input }) => `${input} is weak` }),
      }),
      '*** is weak',
    ],
  ])('is one error, with no value, if it %s', async (_, Env, problem) => {
    const diagnostics = await diagnosticsOf(READS_A, using(Env));
    expect(diagnostics).toMatchObject([{ code: 'bad-value', message: expect.stringContaining(problem) }]);
    expect(JSON.stringify(diagnostics)).not.toMatch(/hunter2/i);
  });

  it('does not show the part of a long value that JSON.parse quotes', async () => {
    const Env = z.object({ A: z.string().transform((text) => JSON.parse(text)) });
    const value = '{ "user": "someone", "password": hunter2, "host": "db.example.com" }';
    const diagnostics = await diagnosticsOf(READS_A, using(Env, value));
    expect(diagnostics).toMatchObject([{ message: 'Env threw: The value is not valid JSON' }]);
  });

  it('shows a path that starts with the value of PWD', async () => {
    const file = `${process.cwd()}/settings.json`;
    const Env = schemaThat(() => ({ issues: [{ message: `${file} is gone` }] }));
    const diagnostics = await diagnosticsOf(READS_A, { targets: { Env }, envVars: { PWD: process.cwd() } });
    expect(diagnostics).toMatchObject([{ message: expect.stringContaining(file) }]);
  });

  it('keeps a URL that it makes secret', async () => {
    const Env = z.object({ A: z.string() }).transform(({ A }) => ({ url: new URL(A) }));
    const target = (url) => Promise.reject(new Error(`${url} refused ${url.password}`));
    const config = configOf({ it: { target, args: ['${env:url}'] } });
    const container = await createContainer(config, using(Env, 'https://app:hunter2@db.test/?key=abc'));
    await expect(container.getAsync('it')).rejects.toThrow('could not be built: *** refused ***');
  });
});

describe('an envSchema in a file', () => {
  const schemaFile = (port) =>
    `import { z } from 'zod';\nexport const Env = z.object({ PORT: z.coerce.number().default(${port}) });`;
  const READS_PORT = "services: { port: { value: '${env:PORT}' } }";
  const appOf = (files) => project({ 'one.js': schemaFile(1), 'two.js': schemaFile(2), ...files }, ['zod']);
  const portsOf = async (files, options = {}) => {
    const container = await createContainer(appOf(files).config, { envVars: {}, ...options });
    return Object.fromEntries(container.ids.map((id) => [id, container.get(id)]));
  };

  it.each([
    ['./gone.js#Env', {}, 'unknown-target'],
    ['./one.js#Evn', {}, 'unknown-target'],
    ['./throws.js#Env', {}, 'unknown-target'],
    ['./one.js#Env', { allow: ['./src'] }, 'not-allowed'],
    ['5', {}, 'schema'],
  ])('reports %s at its line', async (written, options, code) => {
    const app = appOf({
      'services.yaml': `envSchema: ${written}\n${READS_PORT}`,
      'throws.js': 'throw new Error("no");',
    });
    expect(await diagnosticsOf(app.config, options)).toMatchObject([{ code, line: 1 }]);
  });

  it('covers its own module, and the modules that have none', async () => {
    expect(
      await portsOf({
        'services.yaml': `imports: [./own.yaml, ./plain.yaml]\nenvSchema: ./one.js#Env\n${READS_PORT}`,
        'own.yaml': `module: own\nexports: [port]\nenvSchema: ./two.js#Env\n${READS_PORT}`,
        'plain.yaml': `module: plain\nexports: [port]\n${READS_PORT}`,
      }),
    ).toEqual({ port: 1, 'own.port': 2, 'plain.port': 1 });
  });

  it('is replaced by an environment file, and removed by an override', async () => {
    const warnings = captureWarnings();
    const files = {
      'services.yaml': `envSchema: ./one.js#Env\n${READS_PORT}`,
      'services.test.yaml': 'envSchema: ./two.js#Env',
    };
    expect(await portsOf(files, { env: 'test' })).toEqual({ port: 2 });
    const overrides = { envSchema: { $remove: true } };
    expect(await portsOf(files, { overrides, envVars: { PORT: '9' } })).toEqual({ port: '9' });
    expect(warnings.join()).not.toContain('envSchema');
  });

  it.each([
    ['./two.js#Env', true],
    ['{ $replace: ./two.js#Env }', false],
    ['./one.js#Env', false],
  ])('as %s over that of an import, gets a warning: %s', async (written, warns) => {
    const warnings = captureWarnings();
    await portsOf({
      'services.yaml': `imports: [./part.yaml]\nenvSchema: ${written}`,
      'part.yaml': 'envSchema: ./one.js#Env',
    });
    expect(warnings.join().includes('no longer checked')).toBe(warns);
  });
});
