import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { onlyDiagnostic } from '../support/config.js';
import { containerOf } from '../support/errors.js';

describe('tags', () => {
  it('leave out the service that collects them', async () => {
    const container = await containerOf(`
      services:
        a: { value: a, tags: [log] }
        all: { value: [{ $inline: { value: { $tagged: log } } }], tags: [log] }`);
    expect(container.tagged('log')).toEqual(['a', [['a']]]);
  });

  it('leave out the id that a collecting decorator has taken', async () => {
    const container = await containerOf(`
      services:
        a: { value: a, tags: [log] }
        b: { value: b, tags: [log] }
        wrapper: { value: ['@inner', { $tagged: log }], decorates: a }`);
    expect(container.get('a')).toEqual(['a', ['b']]);
  });

  it('build only what is called of a lazy map', async () => {
    const built = [];
    const container = await containerOf(
      `
      services:
        a: { target: make, args: [a], tags: [job] }
        b: { target: make, args: [b], tags: [job] }
        jobs: { value: { $taggedMap: job, as: lazy } }`,
      { targets: { make: (name) => built.push(name) } },
    );
    expect(Object.keys(container.get('jobs'))).toEqual(['a', 'b']);
    expect(container.get('jobs').b()).toBe(1);
    expect(built).toEqual(['b']);
  });
});

describe('a new implementation of a request service', () => {
  const yaml = `
    services:
      root: { value: root }
      double: { value: double }
      it: { target: global#Set, scope: request, outsideScope: '@root', onSuccess: missing }`;

  it.each([
    [{ value: 'double' }, 'root'],
    ['@double', 'root'],
    [{ value: 'double', scope: 'singleton' }, 'double'],
  ])('%j drops the outcome hooks, and gives the %s outside a scope', async (it, outside) => {
    const container = await containerOf(yaml, { overrides: { services: { it } } });
    expect(container.get('it')).toBe(outside);
    expect(await container.runInScope({}, () => container.get('it'))).toBe('double');
  });
});

describe('mistakes', () => {
  const request = 'user: { provided: true, scope: request }';

  it.each([
    ['it: { value: 1, onSuccess: commit }', 'schema', /not a request service/],
    ["a: { value: 1 }, it: { value: 1, outsideScope: '@a' }", 'schema', /not a request service/],
    [
      'it: { target: global#Map, scope: request, partial: true, onFailure: clear }',
      'schema',
      /it is a partial/,
    ],
    ["it: { value: 1, scope: request, outsideScope: '@gone' }", 'unknown-service', /needs "gone"/],
    [
      `${request}, via: '@user', it: { value: 1, scope: request, outsideScope: '@via' }`,
      'captive',
      /needs a scope too/,
    ],
    [`${request}, it: { value: { $lazyAsync: user, as: promise } }`, 'captive', /it → user/],
    ['a: { value: 1 }, it: { value: { $lazy: a, as: promise } }', 'schema', /"proxy"/],
    ['it: { value: { $tagged: a, as: lazy } }', 'schema', /must be the only key/],
  ])('{ %s } is refused', async (services, code, message) => {
    expect(await onlyDiagnostic(`services: { ${services} }`)).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  it('a loop through "calls" is offered a third service, which works', async () => {
    const services = { bus: { target: 'global#Set' }, handler: { value: ['@bus'] } };
    const { code, hint } = await onlyDiagnostic(
      JSON.stringify({
        services: { ...services, bus: { ...services.bus, calls: [{ method: 'add', args: ['@handler'] }] } },
      }),
    );
    expect(code).toBe('cycle');
    const [third] = /\{ target: .* \}/.exec(hint);
    const container = await containerOf(`services: { third: ${third}, ${JSON.stringify(services).slice(1)}`);
    await container.start();
    expect(container.get('bus').has(container.get('handler'))).toBe(true);
  });
});

describe("a plan's version", () => {
  const other = { value: 1, tags: ['t'] };

  it.each([
    [1, { value: [{ $lazy: 'other' }, '${env:A:-a}'] }],
    [1, { extends: 'other' }],
    [2, { value: 1, when: true }],
    [2, { select: 'a', cases: { a: '@other' } }],
    [2, { value: 1, scope: 'request', onFailure: 'toString' }],
    [2, { value: 1, scope: 'request', outsideScope: '@other' }],
    [2, { value: { $inline: { value: { $lazy: 'other', as: 'proxy' } } } }],
    [2, { value: { $taggedMap: 't', as: 'lazy' } }],
    [2, { value: '${env?:A}' }],
  ])('is %i for %j', async (version, it) => {
    const plan = await loadPlan({ defaults: { scope: 'singleton' }, services: { other, it } });
    expect(plan.version).toBe(version);
    expect((await createContainer(plan, { envVars: {} })).has('it')).toBe(true);
  });
});
