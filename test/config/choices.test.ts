import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { captureWarnings, onlyDiagnostic, targets } from '../support/config.js';
import { containerOf, diagnose, failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

const planOf = (yaml) => loadPlan(project({ 'services.yaml': yaml }).config, { targets });
const planProblems = async (yaml) => (await failureOf(() => planOf(yaml))).diagnostics;

describe('when', () => {
  const yaml = `
    services:
      app: { value: app, tags: [part] }
      metrics: { when: '\${env.bool:METRICS:-false}', value: '\${env:METRICS_URL}', tags: [part] }
      timed: { when: '\${env.bool:METRICS:-false}', value: ['@inner', '@metrics'], decorates: app }
      seen: { value: { optional: '@?metrics', parts: { $tagged: part } } }`;

  it('is decided for each container of one plan', async () => {
    const plan = structuredClone(await planOf(yaml));
    const off = await createContainer(plan, { envVars: {} });
    expect(off.ids).toEqual(['app', 'seen']);
    expect(off.get('seen')).toEqual({ optional: undefined, parts: ['app'] });
    const on = await createContainer(plan, { envVars: { METRICS: 'yes', METRICS_URL: 'url' } });
    expect(on.get('seen')).toEqual({ optional: 'url', parts: [['app', 'url'], 'url'] });
  });

  it('stays when a double or a value replaces the service', async () => {
    for (const options of [
      { values: { metrics: 1 } },
      { overrides: { services: { metrics: { value: 1 } } } },
    ]) {
      expect((await containerOf(yaml, options)).has('metrics')).toBe(false);
      expect((await containerOf(yaml, { ...options, envVars: { METRICS: '1' } })).get('metrics')).toBe(1);
    }
  });

  it.each([
    "'@off'",
    '{ value: { $lazy: off } }',
    '{ value: 1, dependsOn: [off] }',
    '{ value: 1, decorates: off }',
  ])('names the condition to %s', async (user) => {
    const yaml = `services: { off: { value: 1, when: '\${env.bool:ON:-no}' }, it: ${user} }`;
    const { code, message } = await onlyDiagnostic(yaml);
    expect(code).toBe('unknown-service');
    expect(message).toContain('${env.bool:ON:-no}');
    const warnings = captureWarnings();
    await expect(planOf(yaml)).resolves.toMatchObject({ version: 2 });
    expect(warnings).toEqual([expect.stringContaining('unless this is true: ${env.bool:ON:-no}')]);
  });

  it('warns of nothing in a config that works either way', async () => {
    const warnings = captureWarnings();
    const plan = await planOf(`${yaml}
      always: { when: true, value: 1, tags: [others] }
      other: { when: false, value: 1, tags: [other] }
      user: { value: ['@always', { $tagged: other }] }
      pick: { select: a, cases: { a: { value: 1 }, b: '@metrics' } }`);
    expect((await createContainer(plan, { envVars: {} })).get('user')).toEqual([1, []]);
    expect(warnings).toEqual([]);
  });

  it('lets a scope supply a service that is left out', async () => {
    const container = await containerOf(
      'services: { user: { provided: true, scope: request, when: false } }',
    );
    expect(await container.runInScope({ user: 'someone' }, () => container.has('user'))).toBe(false);
  });

  it('has no operators, and says what to write', async () => {
    const problems = await planProblems("services: { a: { value: 1, when: '!${env.bool:ON}' } }");
    expect(problems).toMatchObject([{ code: 'schema', hint: expect.stringContaining('use "select"') }]);
  });

  it.each(['${env:ON:-true}', '${text}'])(
    'refuses the text that %s gives, variables or none',
    async (when) => {
      const yaml = `params: { text: 'true' }\nservices: { a: { value: 1, when: '${when}' }, b: '@a' }`;
      const expected = [{ code: 'bad-value', hint: expect.stringContaining('env.bool') }];
      expect(await diagnose(yaml)).toMatchObject(expected);
      expect((await planProblems(yaml)).filter(({ severity }) => severity === 'error')).toMatchObject(
        expected,
      );
    },
  );
});

describe('select', () => {
  const yaml = `
    services:
      template: { abstract: true, target: other }
      shared: { value: shared }
      cache:
        select: \${env:CACHE:-memory}
        target: echo
        args: { ttl: 1 }
        tags: [store]
        cases:
          memory: {}
          redis: { extends: template, args: { url: '\${env:REDIS_URL}' }, tags: { $append: [remote] } }
          alias: '@shared'`;

  it.each([
    [{}, [{ ttl: 1 }], 0],
    [{ CACHE: 'redis', REDIS_URL: 'url' }, ['other', { ttl: 1, url: 'url' }], 1],
    [{ CACHE: 'alias' }, 'shared', 0],
  ])('gives the case of %j', async (envVars, expected, remotes) => {
    const container = await createContainer(structuredClone(await planOf(yaml)), { envVars, targets });
    expect(container.ids).toEqual(['shared', 'cache']);
    expect(container.tagged('store')).toEqual([expected]);
    expect(container.tagged('remote')).toHaveLength(remotes);
  });

  it.each([
    [{ select: 'alias' }, 'shared'],
    [{ args: { ttl: 2 } }, [{ ttl: 2 }]],
    [{ cases: { memory: { args: { ttl: { $remove: true }, max: 3 } } } }, [{ max: 3 }]],
    [{ select: true, cases: { true: { args: [4] } } }, [4]],
    [{ value: 'double' }, 'double'],
  ])('takes the patch %j', async (cache, expected) => {
    const container = await containerOf(yaml, { targets, overrides: { services: { cache } } });
    expect(container.tagged('store')).toEqual([expected]);
  });

  it('needs no variable when a value replaces it', async () => {
    const container = await containerOf(yaml, { targets, envVars: { CACHE: 'redis' }, values: { cache: 1 } });
    expect(container.get('cache')).toBe(1);
  });

  it('can be extended, can decorate, and waits for a resolver', async () => {
    const yaml = `
      services:
        it: { value: 1 }
        base: { abstract: true, select: a, cases: { a: '@inner', b: { value: [b, '@inner'] } } }
        wrapper: { extends: base, select: '\${flag:mode}', decorates: it }`;
    const plan = await planOf(yaml);
    for (const [mode, expected] of [
      ['a', 1],
      ['b', ['b', 1]],
    ]) {
      expect((await createContainer(plan, { resolvers: { flag: async () => mode } })).get('it')).toEqual(
        expected,
      );
    }
  });

  it('lists the cases, and does not show what a variable held', async () => {
    const diagnostic = await onlyDiagnostic(`${yaml}\n      user: '@cache'`, {
      targets,
      envVars: { CACHE: 'hunter2' },
    });
    expect(diagnostic).toMatchObject({
      code: 'bad-value',
      hint: 'The cases are "memory", "redis", "alias".',
    });
    expect(JSON.stringify(diagnostic)).not.toContain('hunter2');
  });

  it('neither imports nor needs what is not chosen, though a plan checks it', async () => {
    const { dir, config } = project({
      'loud.js':
        "import { writeFileSync } from 'node:fs'; writeFileSync(new URL('ran', import.meta.url), ''); export default class {}",
      'services.yaml': `
        services:
          off: { when: false, target: ./loud.js }
          it: { select: '\${env:IT:-a}', cases: { a: { value: 1 }, b: { target: ./loud.js }, c: { target: not-installed } } }`,
    });
    expect((await createContainer(config, { envVars: {}, preload: true })).get('it')).toBe(1);
    expect(existsSync(join(dir, 'ran'))).toBe(false);
    for (const load of [() => loadPlan(config), () => createContainer(config, { envVars: { IT: 'c' } })]) {
      expect((await failureOf(load)).diagnostics).toMatchObject([
        { code: 'unknown-target', path: 'services.it.cases.c.target' },
      ]);
    }
  });

  it.each([
    ["{ select: a, cases: { a: { value: '${services.it.args.x}' } } }", /depend on its "select"/],
    ['{ select: a }', /has "select", and no cases/],
    ['{ cases: { a: { value: 1 } } }', /has "cases", and no "select"/],
    [
      "{ select: '${env:X:-memroy}', cases: { memory: { value: 1 } } }",
      /no case "memroy".*Did you mean "memory"/,
    ],
    ['{ select: a, cases: { a: { value: 1 }, b: { args: [1] } } }', /The case "b" of "it" has no "target"/],
    ["{ select: a, cases: { a: { value: 1 }, b: '@gone' } }", /"it" needs "gone"/],
    ['{ select: a, cases: { a: { value: 1, when: true } } }', /A case cannot have "when"/],
    ["{ select: a, cases: { a: { value: 1 }, b: '@it' } }", /loop: it → it/],
  ])('refuses %s in a plan', async (service, text) => {
    const problems = await planProblems(`services: { it: ${service} }`);
    expect(problems.map(({ message, hint }) => `${message} ${hint}`)).toEqual([expect.stringMatching(text)]);
  });

  it.each([
    ['cycle', "{ x: '@b', y: { value: 1 } }", "{ x: { value: 1 }, y: '@a' }"],
    [
      'captive',
      "{ x: { value: '@b' }, y: { value: 1 } }",
      '{ x: { value: 1 }, y: { value: 1, scope: request } }',
    ],
  ])('reports a %s only if some choice has it', async (code, a, b) => {
    const yaml = (variable) => `
      params: { mode: '\${env:MODE}' }
      services:
        a: { select: '\${mode}', cases: ${a} }
        b: { select: '\${env:${variable}}', cases: ${b} }`;
    await expect(planOf(yaml('MODE'))).resolves.toMatchObject({ version: 2 });
    expect(await planProblems(yaml('OTHER'))).toMatchObject([{ code }]);
  });

  it.each([
    ['cycle', "{ value: '@all' }"],
    ['captive', '{ value: 1, scope: request }'],
  ])('reports a %s through a tag only if that case carries it', async (code, risky) => {
    const yaml = (tags) => `
      services:
        it: { select: a, cases: { a: { value: 1, tags: [t] }, b: { <<: ${risky}, tags: [${tags}] } } }
        all: { value: { $tagged: t } }`;
    expect((await createContainer(await planOf(yaml('')))).get('all')).toEqual([1]);
    expect(await planProblems(yaml('t'))).toMatchObject([
      { code, message: expect.stringMatching(/all → it/) },
    ]);
  });

  it('spares a case that is a value the keys for a target', async () => {
    const services = { cache: { select: 'none', cases: { none: { value: null } } } };
    expect((await containerOf(yaml, { targets, overrides: { services } })).tagged('store')).toEqual([null]);
  });

  it("is offered for '@${kind}', only where that names a service", async () => {
    const warnings = captureWarnings();
    const container = await containerOf(`
      params: { kind: memory, handle: someone }
      services: { memory: { value: 1 }, it: { value: ['@\${kind}', '@@\${kind}', '@\${handle}'] } }`);
    expect(container.get('it')).toEqual(['@memory', '@memory', '@someone']);
    expect(warnings).toEqual([expect.stringContaining('use "select"')]);
  });
});

describe('a case', () => {
  it.each([
    ['2.0', '2.0'],
    ["'${env.bool:X:-on}'", 'True'],
    ["'1.10'", '1.10'],
  ])('is chosen by %s if it is named %s', async (select, name) => {
    const yaml = `services: { it: { select: ${select}, cases: { 1.1: { value: other }, ${name}: { value: hit } } } }`;
    expect((await containerOf(yaml)).get('it')).toBe('hit');
  });

  it('is not guessed among two that are the same number', async () => {
    const yaml = 'services: { it: { select: 1.10, cases: { 1.1: { value: a }, 1.10: { value: b } } } }';
    expect((await onlyDiagnostic(yaml)).message).toBe('The cases "1.1", "1.10" of "it" are the same number');
  });

  it.each([
    { select: 'a', cases: { a: { value: 1 }, b: '@helper' } },
    { when: false, value: { $inline: { target: 'echo', args: [{ $lazy: 'helper' }] } } },
  ])('that is left out, like a conditional service, still uses what an override adds: %j', async (it) => {
    const overrides = { services: { helper: { value: 2 }, it } };
    expect((await containerOf('services: { it: { value: 0 } }', { targets, overrides })).get('helper')).toBe(
      2,
    );
  });

  it.each([
    ['it: { args: { ttl: 5, size: 2 } }', ['services.it.args.ttl changes nothing']],
    ['other: { extends: it, args: { ttl: 5 } }', ['services.other.args.ttl changes nothing']],
    ['it: { select: a, args: { size: 2 }, tags: { $append: [t] }, scope: transient, eager: false }', []],
    ['it: { cases: { a: { args: { ttl: 5 } } } }', []],
  ])('keeps its own keys under a later %s, with a warning if that loses any', async (patch, expected) => {
    const warnings = captureWarnings();
    const { config, path } = project({
      'services.yaml': 'services: { it: { select: a, cases: { a: { target: echo, args: { ttl: 1 } } } } }',
      'later.yaml': `services: { ${patch} }`,
    });
    await createContainer([config, path('later.yaml')], { targets });
    expect(warnings).toEqual(expected.map((text) => expect.stringContaining(text)));
  });
});
