import { existsSync, symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, vi } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { diagnosticsOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

const classFile = (name) => `export class ${name} { constructor(...args) { this.args = args; } }`;
const VALIDATORS = {
  'validators/email.js': classFile('Email'),
  'validators/zip_code.cjs': 'module.exports = class ZipCode {};',
};
const TRAP = `import { writeFileSync } from 'node:fs';
  writeFileSync(new URL('../imported', import.meta.url), ''); export class Trap {}`;
const namesOf = (services) => services.map((service) => service.constructor.name);
const open = (yaml, files = VALIDATORS, options = {}) =>
  createContainer(project({ ...files, 'services.yaml': yaml }).config, options);
const mistakes = (yaml, files = VALIDATORS, options = {}) =>
  diagnosticsOf(project({ ...files, 'services.yaml': yaml }).config, options);

describe('the autoload block', () => {
  it('declares a service for each find, with the shared keys', async () => {
    const container = await open(`
      params: { limit: 3 }
      autoload:
        - from: ./validators
          service: { tags: [validator], scope: transient, args: ['\${limit}'] }`);
    expect(container.ids).toEqual(['email', 'zipCode']);
    expect(namesOf(container.tagged('validator'))).toEqual(['Email', 'ZipCode']);
    expect(container.get('email').args).toEqual([3]);
    expect(container.get('email')).not.toBe(container.get('email'));
  });

  it('lets services patch, replace, remove and decorate what it found', async () => {
    const container = await open(
      `
      autoload: [{ from: validators, service: { tags: [validator] } }]
      services:
        email: { args: [patched] }
        zipCode: { target: 'global#Map' }
        phone: { $remove: true }
        wrapper: { target: ./wrapper.js, decorates: email, args: ['@inner'] }`,
      { ...VALIDATORS, 'validators/phone.js': classFile('Phone'), 'wrapper.js': classFile('Wrapper') },
    );
    expect(namesOf(container.tagged('validator'))).toEqual(['Wrapper', 'Map']);
    expect(container.get('email').args[0].args).toEqual(['patched']);
  });

  it('takes prefix, kind, recursive, excludes and a single file', async () => {
    const container = await open(
      `
      autoload:
        - { from: app.jobs, kind: function, recursive: true, excludes: [old], prefix: jobs. }
        - { from: ./app/jobs/old, kind: factory }`,
      {
        'app/jobs/send-mail.js': 'export default () => "sent";',
        'app/jobs/old.js': 'export const old = () => "old";',
        'app/jobs/night/sweep.js': 'export async function sweep() { return "swept"; }',
      },
    );
    expect(container.ids).toEqual(['jobs.sweep', 'jobs.sendMail', 'old']);
    expect(await Promise.all(container.ids.map((id) => container.getAsync(id)))).toEqual([
      'swept',
      'sent',
      'old',
    ]);
  });

  it('finds subclasses of a target, in the order of their marks', async () => {
    const { config } = project(
      {
        'services.yaml': 'autoload: [{ from: rules, subclassOf: ./rules/base.js#Rule }]',
        'rules/base.js': 'export class Rule {}',
        'rules/many.js': `
          import { loadConfig } from 'wirefile/autoload';
          import { Rule } from './base.js';
          export class Late extends Rule {}
          export const Early = loadConfig({ order: 1 })(class extends Rule {});
          export { Late as Alias };
          export class Unrelated {}`,
      },
      ['wirefile'],
    );
    expect((await createContainer(config)).ids).toEqual(['early', 'late']);
  });

  it('takes the base class itself in a config object', async () => {
    const { dir } = project({ 'errors/all.js': 'export class Oops extends Error {}; export class Fine {}' });
    const container = await createContainer(
      { autoload: [{ from: 'errors', subclassOf: Error }] },
      { base: dir },
    );
    expect(container.ids).toEqual(['oops']);
  });

  it('adds up the blocks of all layers, each in its own folder and namespace', async () => {
    const container = await open(
      '{ imports: [{ path: billing/services.yaml, as: billing }], autoload: [{ from: validators }] }',
      {
        ...VALIDATORS,
        'billing/services.yaml': `{ autoload: [{ from: v, service: { args: ['@rate'] } }], services: { rate: { value: 7 } } }`,
        'billing/v/iban.js': classFile('Iban'),
        'services.test.yaml': 'autoload: [{ from: fakes }]',
        'fakes/email.js': 'export class Email { isFake = true; }',
      },
      { env: 'test' },
    );
    expect(container.ids).toEqual(['billing.iban', 'billing.rate', 'email', 'zipCode']);
    expect(container.get('billing.iban').args).toEqual([7]);
    expect(container.get('email').isFake).toBe(true);
  });

  it.each([
    [{ $remove: true }, []],
    [{ $replace: [{ from: 'validators', service: { tags: ['used'] } }] }, ['email', 'zipCode']],
  ])('never imports a block that a later layer drops with %j', async (autoload, ids) => {
    const { config, path } = project({
      ...VALIDATORS,
      'traps/trap.js': TRAP,
      'services.yaml': 'autoload: [{ from: traps }]',
    });
    expect((await createContainer(config, { overrides: { autoload } })).ids).toEqual(ids);
    expect(existsSync(path('imported'))).toBe(false);
  });

  it('keeps its finds when the same layer replaces all earlier services', async () => {
    const overrides = {
      autoload: [{ from: 'validators', service: { eager: true } }],
      services: { $replace: { email: { args: [1] } } },
    };
    const container = await open('services: { old: { value: 1 } }', VALIDATORS, { overrides });
    expect(container.ids).toEqual(['email', 'zipCode']);
    expect(container.get('email').args).toEqual([1]);
  });

  it('gives a plan that can be cloned', async () => {
    const { config } = project({
      'a #1/b#c.js': 'export default class {}',
      'services.yaml': 'autoload: [{ from: "a #1" }]',
    });
    const container = await createContainer(structuredClone(await loadPlan(config)));
    expect(container.ids).toEqual(['bC']);
    expect(container.get('bC')).toBeTypeOf('object');
  });

  it('searches the folder that remap points at', async () => {
    const files = { 'dist/v/email.js': classFile('Email') };
    const container = await open('autoload: [{ from: ./src/v }]', files, { remap: { './src': './dist' } });
    expect(container.get('email').args).toEqual([]);
  });

  it('imports through the importer', async () => {
    const { config, path } = project({
      'v/email.ts': 'export class Email { n: number = 1 }',
      'services.yaml': 'autoload: [{ from: v }]',
    });
    const importer = vi.fn((url) => import(url));
    const container = await createContainer(config, { importer });
    expect(importer).toHaveBeenCalledWith(pathToFileURL(path('v/email.ts')).href);
    expect(container.get('email').n).toBe(1);
  });

  it('leaves out the script that is running', async () => {
    const { dir } = project(
      {
        'services.yaml': 'autoload: [{ from: . }]',
        'email.js': classFile('Email'),
        'main.js': `import { createContainer } from 'wirefile'; console.log((await createContainer()).ids.join());`,
      },
      ['wirefile'],
    );
    expect(await runNode(['main.js'], { cwd: dir })).toMatchObject({ status: 0, stdout: 'email\n' });
  });
});

describe('mistakes in an autoload block', () => {
  it('imports nothing until the schema has passed, and does not blame uses of what it would find', async () => {
    const { config, path } = project({
      'traps/trap.js': TRAP,
      'services.yaml': `
        autoload: [{ from: traps, recursiv: true }]
        services:
          a: { value: ['@trap', '\${nope}'] }`,
    });
    expect((await diagnosticsOf(config)).map(({ code }) => code)).toEqual(['schema', 'unknown-param']);
    expect(existsSync(path('imported'))).toBe(false);
  });

  it('reports those of every entry and file in one run, at the entry', async () => {
    const found = await mistakes(
      `
      autoload:
        - from: ./validatrs
        - from: ./broken
        - from: ./plain.js
        - { from: ./loose, strict: true }
        - { from: ./validators, subclassOf: ./plain.js#answer }
        - { from: ./validators, service: { target: x } }`,
      {
        ...VALIDATORS,
        'broken/a.js': 'throw new Error("first");',
        'broken/b.js': 'throw new Error("second");',
        'plain.js': 'export const answer = 42;',
        'loose/one.js': 'export default class Other {}',
      },
    );
    expect(found).toMatchObject([
      {
        code: 'file-not-found',
        line: 2,
        column: 11,
        path: 'autoload[0].from',
        hint: 'Did you mean "validators"?',
      },
      {
        code: 'unknown-target',
        line: 3,
        message: expect.stringMatching(/a\.js could not be imported: first/),
      },
      {
        code: 'unknown-target',
        line: 3,
        message: expect.stringMatching(/b\.js could not be imported: second/),
      },
      { code: 'unknown-target', line: 4, message: expect.stringMatching(/plain\.js has no class.*"Plain"/) },
      { code: 'bad-value', line: 5, message: expect.stringMatching(/one\.js.*"Other"/) },
      { code: 'bad-value', line: 6, path: 'autoload[4].subclassOf' },
      { code: 'schema', line: 7, path: 'autoload[5].service.target' },
    ]);
  });

  it.each([false, true])('makes one service of an export that two entries find (scan: %s)', async (scan) => {
    const { config } = project({
      'v/email.js': 'export class Email { constructor(host) { this.host = host; } }',
      'services.yaml': `autoload:
  - { from: v, service: { tags: [a], args: [x] } }
  - { from: v/email.js, scan: ${scan}, service: { tags: [b], scope: transient } }`,
    });
    const container = await createContainer(config);
    expect(container.ids).toEqual(['email']);
    expect([container.tagged('a'), container.tagged('b')]).toEqual([[{ host: 'x' }], [{ host: 'x' }]]);
    expect(container.get('email')).not.toBe(container.get('email'));
  });

  it('names both files when two finds have one id', async () => {
    const files = { ...VALIDATORS, 'validators/more/email.js': classFile('Email') };
    expect(await mistakes('autoload: [{ from: validators, recursive: true }]', files)).toMatchObject([
      {
        message:
          './validators/email.js#Email and ./validators/more/email.js#Email would both be the service "email"',
      },
    ]);
  });

  it('refuses a name that is no service id', async () => {
    expect(
      await mistakes('autoload: [{ from: v }]', { 'v/2fa.js': 'export default class {}' }),
    ).toMatchObject([
      { code: 'bad-value', message: expect.stringContaining('"2fa", which is not a valid id') },
    ]);
  });

  it('warns of a class that is passed over for its name', async () => {
    const files = { 'v/email.js': classFile('Emial'), 'v/limits.js': 'export const most = 1;' };
    const found = await mistakes('{ autoload: [{ from: v }], services: { a: "@email" } }', files);
    expect(found.filter(({ severity }) => severity === 'warning')).toMatchObject([
      { message: expect.stringContaining('email.js has no class'), hint: expect.stringContaining('"Emial"') },
    ]);
  });

  it('imports nothing from a folder with a file outside allow', async () => {
    const { config, path } = project({
      'v/a.js': TRAP,
      'other/z.js': TRAP,
      'services.yaml': 'autoload: [{ from: v }]',
    });
    symlinkSync(path('other/z.js'), path('v/z.js'));
    expect(await diagnosticsOf(config, { allow: ['./v'] })).toMatchObject([
      { code: 'not-allowed', message: '"./v/z.js" is outside "allow"' },
    ]);
    expect(existsSync(path('imported'))).toBe(false);
  });
});
