import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { captureWarnings, onlyDiagnostic, targets, valueOf } from '../support/config.js';
import { containerOf, failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

describe('${env.set:NAME}', () => {
  it.each([
    [{}, false],
    [{ A: '' }, false],
    [{ A: 'false' }, true],
    [{ A: '0' }, true],
  ])('with %j is %s', async (envVars, isSet) => {
    expect(await valueOf('${env.set:A}', { envVars })).toBe(isSet);
  });

  it('decides a "when", from a plan too, and the service that it leaves out needs no variable', async () => {
    const plan = await loadPlan({ services: { sentry: { when: '${env.set:DSN}', value: '${env:DSN}' } } });
    expect(plan.version).toBe(3);
    expect((await createContainer(plan, { envVars: {} })).has('sentry')).toBe(false);
    expect((await createContainer(plan, { envVars: { DSN: 'there' } })).get('sentry')).toBe('there');
  });

  it.each(['${env.set?:A}', '${env.set:A:-1}'])('refuses %s', async (written) => {
    const { code, hint } = await onlyDiagnostic(`services:\n  it:\n    value: ${written}`);
    expect([code, hint]).toEqual(['bad-value', 'Write ${env.set:A}.']);
  });
});

describe('${self:id}', () => {
  const getAll = (container) => Object.fromEntries(container.ids.map((id) => [id, container.get(id)]));

  it('is the id of the service, through extends, $inline, params and cases', async () => {
    const yaml = `
      params:
        name: app.\${self:id}
        logger: { $inline: { target: echo, args: ['\${name}'] } }
      services:
        base: { abstract: true, value: '\${self:id}' }
        one: { extends: base }
        two: { extends: base }
        three: { value: ['\${logger}', '\${name}'] }
        four: { value: ['\${name}', '\${logger}'] }
        five: { select: '\${self:id}', cases: { five: { value: '\${self:id}' }, other: { value: 0 } } }`;
    expect(getAll(await containerOf(yaml, { targets }))).toEqual({
      one: 'one',
      two: 'two',
      three: [['app.three'], 'app.three'],
      four: ['app.four', ['app.four']],
      five: 'five',
    });
  });

  it('gives each scanned service a logger of its own from "defaults"', async () => {
    const app = project({
      'services.yaml': `
        defaults:
          bind: { log: { $inline: { target: ./log.js, args: ['\${self:id}'] } } }
        autoload: [{ from: ./src, scan: true }]`,
      'log.js': 'export default (name) => ({ name });',
      'src/app.js': `
        export class Users { constructor(log) { this.log = log; } }
        export class Orders { constructor(log) { this.log = log; } }`,
    });
    expect(getAll(await createContainer(app.config))).toEqual({
      users: { log: { name: 'users' } },
      orders: { log: { name: 'orders' } },
    });
  });

  it('has the prefix of an import', async () => {
    const app = project({
      'services.yaml': 'imports: [{ path: ./part.yaml, as: eu }]',
      'part.yaml': "services: { it: { value: '${self:id}' } }",
    });
    expect((await createContainer(app.config)).get('eu.it')).toBe('eu.it');
  });

  it('stays the id of the service whose argument is read', async () => {
    const yaml = `
      services:
        copy: { value: ['\${services.own.args[0]}', '\${self:id}'] }
        own: { target: echo, args: ['\${self:id}'] }`;
    expect(getAll(await containerOf(yaml, { targets }))).toEqual({ copy: ['own', 'copy'], own: ['own'] });
  });

  it('gives way to a resolver called "self"', async () => {
    expect(await valueOf('${self:id}', { resolvers: { self: (key) => `own ${key}` } })).toBe('own id');
  });

  it('is no secret', async () => {
    const target = (name) => {
      throw new Error(`${name} is down`);
    };
    const container = await createContainer({ services: { payments: { target, args: ['${self:id}'] } } });
    expect(() => container.get('payments')).toThrow('payments is down');
  });

  it('is an error where there is no service, and other keys point to it', async () => {
    const container = await containerOf("params: { name: '${self:id}' }");
    expect((await failureOf(() => container.param('name'))).message).toContain('not read for a service');
    expect((await onlyDiagnostic("services: { it: { value: '${self:name}' } }")).hint).toContain(
      '${self:id}',
    );
  });

  it('makes a plan of version 3', async () => {
    expect((await loadPlan({ services: { it: { value: 'a ${self:id}' } } })).version).toBe(3);
  });
});

describe('text that is not read as its author may think', () => {
  it.each([
    ['1234e56', 1234e56, true],
    ['123e45', 123e45, true],
    ['1e6', 1e6, false],
    ['250e3', 250e3, false],
    ['1e100', 1e100, false],
    ['1.234e59', 1.234e59, false],
    ["'1234e56'", '1234e56', false],
  ])('commit: %s is %s, and the warning is %s', async (written, commit, warns) => {
    const warnings = captureWarnings();
    const yaml = `params: { commit: ${written} }\nservices: { it: { target: echo, args: { commit: ${written} } } }`;
    const container = await containerOf(yaml, { targets });
    expect([container.param('commit'), container.get('it')]).toEqual([commit, [{ commit }]]);
    expect(warnings.join().match(/number with an exponent/g) ?? []).toHaveLength(warns ? 2 : 0);
  });

  it('keeps ${…} in a key, with a warning that $literal ends', async () => {
    const warnings = captureWarnings();
    const rest = 'params: { name: x }';
    expect(await valueOf("{ $literal: { '${name}': 1 } }", {}, rest)).toEqual({ '${name}': 1 });
    expect(warnings).toEqual([]);
    expect(await valueOf("{ 'a-${name}': 1 }", {}, rest)).toEqual({ 'a-${name}': 1 });
    expect(warnings).toEqual([expect.stringContaining('not replaced in a key')]);
  });
});
