import { describe, expect, it } from 'vitest';
import { onlyDiagnostic, targets } from '../support/config.js';
import { containerOf, diagnose } from '../support/errors.js';

const service = (keys) => `services:\n  a: { ${keys} }\n  b: { target: echo, args: ['@a'] }\n`;

describe('an unknown key', () => {
  it.each([
    ['class: echo', 'target'],
    ['_target_: echo', 'target'],
    ['target: echo, arguments: [1]', 'args'],
    ['target: echo, shared: false', 'scope'],
    ['Target: echo', 'target'],
    ['target: echo, scpoe: transient', 'scope'],
    ['target: echo, start: { method: x, untl: y }', 'until'],
    ['target: echo, policy: { retyr: {} }', 'retry'],
    ['target: echo, policy: { retry: { attemps: 2 } }', 'attempts'],
    ['target: echo, tags: [{ name: x, priority: 1 }]', 'order'],
    ['value: { $inline: { target: echo, arg: [] } }', 'args'],
    ['$remvoe: true', '$remove'],
  ])('in { %s } gets ours, "%s"', async (keys, ours) => {
    const diagnostic = await onlyDiagnostic(service(keys), { targets });
    expect(diagnostic).toMatchObject({ code: 'schema', line: 2, hint: expect.stringContaining(`"${ours}"`) });
  });

  it('at the top lists the keys, and x- keys are free', async () => {
    const diagnostic = await onlyDiagnostic('x-any: { $lazy: 1 }\nmailer: { value: 1 }\n');
    expect(diagnostic).toMatchObject({
      line: 2,
      path: 'mailer',
      hint: expect.stringContaining('"services"'),
    });
  });

  it('is found in one run with the other misspellings', async () => {
    const yaml = `
      params:
        db: { url: x }
      services:
        db:
          Target: echo
        users:
          target: echo
          scpoe: transient
          args: ['@dbb', '\${db.ulr}']
    `;
    expect(await diagnose(yaml, { targets })).toMatchObject([
      { code: 'schema', line: 5, column: 5, path: 'services.db.Target', hint: 'Did you mean "target"?' },
      { code: 'schema', line: 8, column: 5, path: 'services.users.scpoe', hint: 'Did you mean "scope"?' },
      {
        code: 'unknown-service',
        line: 9,
        column: 12,
        path: 'services.users.args[0]',
        hint: 'Did you mean "db"?',
      },
      {
        code: 'unknown-param',
        line: 9,
        column: 20,
        path: 'services.users.args[1]',
        hint: 'Did you mean "db.url"?',
      },
    ]);
  });
});

describe('one mistake gives one diagnostic', () => {
  it.each([
    ["parameters: { a: 1 }\nservices: { x: { value: ['${a}', '${a}'] } }", 'parameters'],
    ["params: [a]\nservices: { x: { value: '${a}' } }", 'params'],
    ["import: [./db.yaml]\nservices: { x: '@db' }", 'import'],
    ["imports: ./db.yaml\nservices: { x: '@db' }", 'imports'],
    ["imports: { $append: ./db.yaml }\nservices: { x: '@db' }", 'imports'],
    [
      "params: { p: { $inline: { Target: echo } } }\nservices: { a: { value: '${p}' } }",
      'params.p.$inline.Target',
    ],
    ['$replace: { services: {} }', '$replace'],
    ['services: { $remove: false }', 'services'],
    ['services: { $replace: {}, a: { value: 1 } }', 'services'],
    ['services: { a: { value: 1, tags: { $append: x } } }', 'services.a.tags'],
    ['services: { a: { provided: true, scpoe: request } }', 'services.a.scpoe'],
    [
      "services: { r: { provided: true, scope: request }, a: { value: '@r', scope: requst } }",
      'services.a.scope',
    ],
    ["services: { a: { value: 1 }, b: { value: '@inner', decorate: a } }", 'services.b.decorate'],
    [
      "services: { a: { target: echo, arg: { x: 1 } }, b: { value: '${services.a.args.x}' } }",
      'services.a.arg',
    ],
    ['services: { a: { target: echo, arg: { x: 1 }, argsSchema: { required: [x] } } }', 'services.a.arg'],
    ['x-a: &a { target: echo, scpoe: x }\nservices: { a: *a, b: *a, c: { <<: *a } }', 'services.a.scpoe'],
    ["x-a: &a { value: '@nope' }\nservices: { a: *a, b: *a }", 'services.a.value'],
    ["params: { p: '@nope' }\nservices: { a: { value: '${p}' }, b: { value: '${p}' } }", 'params.p'],
    ["params: { a: '${b}', b: '${c}', c: '${a}' }\nservices: { x: { value: '${b}' } }", 'params.c'],
    ["services: { a: { value: '${env:X}' }, b: { value: 'x${env:X}' } }", 'services.a.value'],
    ["services: { a: { target: '${kind}', args: [1] } }", 'services.a.target'],
  ])('in %j', async (yaml, path) => {
    expect(await onlyDiagnostic(yaml, { targets })).toMatchObject({
      path,
      file: expect.stringContaining('services.yaml'),
      line: expect.any(Number),
      column: expect.any(Number),
      excerpt: expect.stringContaining('^'),
      hint: expect.stringMatching(/\w/),
    });
  });

  it('goes on checking a section whose name is misspelt', async () => {
    const diagnostics = await diagnose("Services:\n  a: { value: '@nope' }\n  b: { valeu: 1 }\n");
    expect(diagnostics.map(({ code }) => code)).toEqual(['schema', 'unknown-service', 'schema']);
  });
});

describe('a service id', () => {
  it.each(['a', '_a', 'Größe', '数据库', 'a.b-c_1'])('may be %s', async (id) => {
    expect((await containerOf(`services: { ${id}: { value: 1 }, it: '@${id}' }`)).get('it')).toBe(1);
  });

  it.each(['1a', 'a b', 'a/b', '-a', '', 'a '])('may not be %j', async (id) => {
    expect(await onlyDiagnostic(`services:\n  '${id}': { value: 1 }`)).toMatchObject({
      code: 'schema',
      line: 2,
      column: 3,
      message: `"${id}" is not a valid service id`,
    });
  });

  it.each(['container', 'inner'])('may not be the reserved %s', async (id) => {
    expect((await onlyDiagnostic(`services: { ${id}: { value: 1 } }`)).message).toContain('reserved');
  });
});

describe('the keys of a service', () => {
  it.each([
    ['target: echo, value: 1', /both "target" and "value"/],
    ['scope: transient', /no "target", "value" or "provided"/],
    ['provided: false', /must be true/],
    ['value: 1, args: []', /it is a value/],

    ['target: echo, kind: value, args: []', /never calls/],
    ['target: echo, kind: Class', /one of "class"/],
    ['target: echo, kind: { toString: 1 }', /one of "class"/],
    ['target: echo, cache: true', /not a partial/],
    ['target: echo, scope: transient, start: go', /scope is transient/],
    ['target: echo, scope: prototype', /singleton, transient or request/],
    ['target: echo, eager: yes', /true or false/],
    ['target: echo, args: text', /a list, a mapping or one/],
    ['target: echo, tags: a', /a list/],
    ['target: echo, start: { args: [] }', /no "method"/],
    ['target: echo, dispose: true', /must be false/],
    ["target: echo, dependsOn: ['@b']", /a service id/],
    ['target: echo, policy: { timeout: 5 sec }', /duration/],
    ['target: echo, policy: { retry: { attempts: 0 } }', /at least 1/],
    ['target: echo, calls: [constructor]', /refused/],
    ['target: echo, properties: { __proto__: 1 }', /refused/],
    ['value: { $inline: { value: 1, scope: transient } }', /lives and dies/],
    ['value: { $lazy: b, other: 1 }', /only key/],
  ])('cannot be { %s }', async (keys, message) => {
    expect((await onlyDiagnostic(service(keys), { targets })).message).toMatch(message);
  });

  it('cannot give hooks to what code provides', async () => {
    expect(
      (await onlyDiagnostic(service('provided: true, calls: [x]'), { targets, values: { a: 1 } })).message,
    ).toMatch(/code provides it/);
  });

  it('take a scope in any letter case', async () => {
    const container = await containerOf(service('target: echo, scope: TransIent'), { targets });
    expect(container.get('a')).not.toBe(container.get('a'));
  });

  it.each([
    ['- a', /The config must be a mapping/],
    ['services: { a: ./a.js }', /a reference such as/],
    ['services: { a: [1] }', /a mapping, or an alias/],
  ])('explains the shape that %j lacks', async (yaml, message) => {
    expect((await onlyDiagnostic(yaml)).message).toMatch(message);
  });
});
