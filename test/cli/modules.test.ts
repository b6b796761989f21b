// @slow: it starts many processes, and the compiler.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { runCli } from '../support/cli.js';
import { compiled } from '../support/compiled.js';
import { failureOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project, repository } from '../support/project.js';

const FILES = {
  'services.yaml': "imports: [./billing.yaml]\nservices: { api: { value: ['@billing.invoices'] } }",
  'billing.yaml': `
    module: billing
    exports: [invoices, all]
    services:
      ledger: { target: ./parts.js#Ledger }
      invoices: { target: ./parts.js#Invoices, args: ['@ledger'] }
      all: { value: ['@ledger'] }
  `,
  'billing.prod.yaml': 'services: { invoices: { description: live } }',
  'parts.js':
    'export class Ledger {}\nexport class Invoices { constructor(ledger) { this.ledger = ledger; } }',
  'parts.d.ts':
    'export declare class Ledger { total: number }\nexport declare class Invoices { constructor(ledger: Ledger); }',
};
const WITH_CONTAINER = {
  ...FILES,
  'billing.yaml': FILES['billing.yaml'].replace("['@ledger']", "['@container']"),
};

describe('the command line, with modules', () => {
  it("checks the app with each module's environment, and a module alone", async () => {
    const { dir } = project({ ...FILES, 'billing.prod.yaml': "services: { all: '@nothing' }" });
    for (const args of [[], ['billing.yaml']]) {
      const { status, stdout, stderr } = await runCli(dir, ['check', ...args]);
      expect([status, stdout + stderr]).toEqual([1, expect.stringMatching(/billing\.prod\.yaml:1.*nothing/)]);
    }
  });

  it('lists and explains private services, and says that they are', async () => {
    const { dir } = project(FILES);
    expect((await runCli(dir, ['list'])).stdout).toMatch(
      /billing\.ledger +billing \(private\) .*\nbilling\.invoices +billing +singleton/,
    );
    const { services } = JSON.parse((await runCli(dir, ['list', '--format', 'json'])).stdout);
    expect(services.map(({ module, isPrivate }) => [module, isPrivate])).toEqual([
      ['billing', true],
      ['billing', false],
      ['billing', false],
      [undefined, undefined],
    ]);
    expect((await runCli(dir, ['explain', 'billing.ledger'])).stdout).toContain(
      '(singleton, private to the module billing)',
    );
  });

  it('does not say that an inserted item overrides the item that it moved', async () => {
    const edit = 'services: { billing.all: { value: { $append: [first], at: start } } }';
    const { dir } = project({ ...FILES, 'services.yaml': `imports: [./billing.yaml]\n${edit}` });
    expect((await runCli(dir, ['explain', 'billing.all'])).stdout).toMatch(
      /value\[0\] +first +services.yaml:2\n/,
    );
  });

  it('prints one file that is wired the same, and warns where it would not be', async () => {
    const { dir, write, path } = project(FILES);
    const { stdout, stderr } = await runCli(dir, ['config', '--format', 'json']);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)['x-modules']).toEqual({
      billing: { exports: ['billing.invoices', 'billing.all'], private: ['billing.ledger'] },
    });
    write('flat.json', stdout);
    const flat = await createContainer(path('flat.json'));
    expect((await flat.getAsync('api'))[0].ledger).toBe(flat.get('billing.ledger'));
    expect((await runCli(project(WITH_CONTAINER).dir, ['config'])).stderr).toContain(
      "gets its module's container",
    );
  });

  it('writes types without the private services, which a test can still replace', async () => {
    const { dir, path } = project(
      {
        ...FILES,
        'use.ts': `
          import { createContainer } from 'wirefile';
          import type { Services } from './types.js';
          const container = await createContainer<Services>('services.yaml', { values: { 'billing.ledger': {} } });
          export const total: number = container.get('billing.all')[0].total;
          // @ts-expect-error It is private.
          container.get('billing.ledger');
          // @ts-expect-error An export keeps its type.
          await createContainer<Services>('services.yaml', { values: { 'billing.all': 1 } });`,
      },
      ['wirefile', '@types/node'],
    );
    expect(await runCli(dir, ['types', '-o', 'types.ts'])).toMatchObject({ status: 0 });
    expect(readFileSync(path('types.ts'), 'utf8')).not.toContain('billing.ledger');
    const flags =
      '--noEmit --strict --skipLibCheck --module nodenext --target esnext --types node use.ts'.split(' ');
    expect(
      await runNode([`${repository}/node_modules/typescript/bin/tsc`, ...flags], { cwd: dir }),
    ).toMatchObject({ stdout: '', status: 0 });
  });

  it("compiles a container that keeps them private, and has the module's own container", async () => {
    const { load, source, dir } = await compiled(WITH_CONTAINER);
    const container = await load();
    expect(source).not.toContain(dir);
    expect(container.ids).toEqual(['billing.invoices', 'billing.all', 'api']);
    expect(await failureOf(() => container.get('billing.ledger'))).toMatchObject({ code: 'private-service' });
    expect(container.get('billing.invoices').ledger.get('ledger')).toBe(container.get('billing.all')[0]);
  });

  it('locks the wiring of private services too', async () => {
    const { dir, write } = project(FILES);
    expect(await runCli(dir, ['lock'])).toMatchObject({ status: 0 });
    expect(await runCli(dir, ['check'])).toMatchObject({ status: 0 });
    write('billing.yaml', FILES['billing.yaml'].replace('#Ledger }', '#Ledger, scope: transient }'));
    const { stdout, stderr } = await runCli(dir, ['check']);
    expect(stdout + stderr).toMatch(/stale-lock.*"billing\.ledger"/);
  });
});
