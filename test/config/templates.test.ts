import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { captureWarnings, containerOfFiles, onlyDiagnostic, targets } from '../support/config.js';
import { containerOf, diagnose, diagnosticsOf } from '../support/errors.js';

const options = { targets };
const isShared = (container, id) => container.get(id) === container.get(id);

describe('defaults', () => {
  it("go to the file's targets, under their own keys", async () => {
    const container = await containerOf(
      `
      defaults: { scope: transient, tags: [all] }
      services:
        plain: { target: echo }
        own: { target: echo, scope: singleton, tags: [mine] }
        adds: { target: echo, tags: { $append: [mine] } }
        without: { target: echo, scope: { $remove: true }, tags: [] }
        constant: { value: [1] }
        alias: '@plain'
        seen: { value: { all: { $taggedMap: all }, mine: { $taggedMap: mine } } }`,
      options,
    );
    const shared = container.ids.filter((id) => isShared(container, id));
    expect(shared).toEqual(['own', 'without', 'constant', 'seen']);
    expect(Object.keys(container.get('seen').all)).toEqual(['plain', 'adds']);
    expect(Object.keys(container.get('seen').mine)).toEqual(['own', 'adds']);
  });

  it('reach an environment file, but neither an import nor what only patches', async () => {
    const container = await containerOfFiles(
      {
        'lib.yaml': 'defaults: { tags: [lib] }\nservices: { imported: { target: echo } }',
        'services.yaml': `
          imports: [./lib.yaml]
          defaults: { scope: transient }
          services: { imported: { args: [1] }, base: { target: echo, args: [2] } }`,
        'services.test.yaml': 'defaults: { tags: [test] }\nservices: { added: { target: echo, args: [3] } }',
      },
      { targets, env: 'test', overrides: { services: { extra: { target: 'echo', tags: ['x'] } } } },
    );
    expect(container.ids.filter((id) => isShared(container, id))).toEqual(['imported', 'extra']);
    expect([container.tagged('lib'), container.tagged('test')]).toEqual([[[1]], [[3]]]);
  });

  it('survive an empty "defaults" in the environment file', async () => {
    const container = await containerOfFiles(
      {
        'services.yaml': 'defaults: { tags: [all] }',
        'services.test.yaml': 'defaults:\nservices: { it: { target: echo } }',
      },
      { targets, env: 'test' },
    );
    expect(container.tagged('all')).toEqual([[]]);
  });

  it("give overrides the entry file's autowire, and nothing else", async () => {
    const container = await containerOfFiles(
      {
        'double.js': 'export class Double { constructor(word) { this.word = word; } }',
        'services.yaml': `
          defaults: { autowire: name, scope: transient }
          services: { word: { value: wired }, it: { value: 1 } }`,
      },
      { overrides: { services: { it: { target: './double.js#Double' } } }, importer: (url) => import(url) },
    );
    expect([container.get('it').word, isShared(container, 'it')]).toEqual(['wired', true]);
  });

  it.each([
    ['{ it: { args: [1] } }', 1],
    ['{ other: { extends: it } }', 0],
  ])('in an environment file with the services %s get %i warnings', async (services, count) => {
    const warnings = captureWarnings();
    await containerOfFiles(
      {
        'services.yaml': 'services: { it: { target: echo } }',
        'services.test.yaml': `defaults: { scope: transient }\nservices: ${services}`,
      },
      { targets, env: 'test' },
    );
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining('change nothing')));
  });

  it('stay with a service that a double replaces', async () => {
    const container = await containerOf(
      'defaults: { tags: [all], policy: ignore }\nservices: { it: { target: echo } }',
      { targets, overrides: { services: { it: { value: 'double' } } } },
    );
    expect(container.tagged('all')).toEqual(['double']);
  });

  it('give way where they do not fit', async () => {
    const container = await containerOf(
      `
      defaults: { eager: true, tags: [all] }
      services:
        it: { target: echo, args: [1] }
        wrapper: { target: other, args: ['@inner'], decorates: it }
        each: { target: echo, scope: transient }`,
      options,
    );
    expect(container.tagged('all')).toEqual([['other', [1]], []]);
  });

  it("merge with a service's policy, and reach inline targets", async () => {
    let attempts = 0;
    const fail = () => {
      attempts++;
      throw new Error('down');
    };
    const container = await containerOf(
      `
      defaults: { policy: { onError: ignore } }
      params: { shared: { $inline: { target: fail } } }
      services:
        retried: { target: fail, policy: { retry: { attempts: 2, delay: 0 } } }
        holder: { value: [{ $inline: { target: fail } }, '\${shared}'] }`,
      { targets: { fail }, onEvent: () => {} },
    );
    expect(await container.getAsync('retried')).toBeUndefined();
    expect(attempts).toBe(2);
    expect(container.get('holder')).toEqual([undefined, undefined]);
  });

  it.each([
    ['defaults: { args: [1] }', /Unknown key "args" in defaults/, /"autowire", "bind"/],
    ['defaults: [db]', /defaults must be a mapping/, /"imports"/],
    ['services: { _defaults: { autowire: true } }', /has no "target"/, /top of the file/],
    ['_defaults: {}', /Unknown key/, /"defaults"/],
  ])('refuses %s', async (yaml, message, hint) => {
    expect(await onlyDiagnostic(yaml)).toMatchObject({
      message: expect.stringMatching(message),
      hint: expect.stringMatching(hint),
    });
  });
});

describe('extends', () => {
  it('merges as a patch does, and leaves the parent as it was', async () => {
    const container = await containerOf(
      `
      services:
        early: { extends: base, args: { pool: { max: 2 }, host: { $remove: true } } }
        base: { target: echo, args: { host: a, pool: { min: 1 } }, tags: [t], scope: transient }
        retargeted: { extends: early, target: other }
        list: { abstract: true, target: echo, args: [1] }
        longer: { extends: list, args: { $append: [2] } }`,
      options,
    );
    expect(container.ids).toEqual(['early', 'base', 'retargeted', 'longer']);
    expect(container.get('early')).toEqual([{ pool: { min: 1, max: 2 } }]);
    expect(container.get('retargeted')).toEqual(['other', { pool: { min: 1, max: 2 } }]);
    expect(container.get('longer')).toEqual([1, 2]);
    expect(container.tagged('t')).toEqual([[{ host: 'a', pool: { min: 1 } }]]);
    expect(isShared(container, 'retargeted')).toBe(false);
  });

  it("may be a value, without the parent's args", async () => {
    const yaml =
      'services: { base: { target: echo, args: [1], scope: transient }, it: { extends: base, value: [2] } }';
    const container = await containerOf(yaml, options);
    expect([container.get('it'), isShared(container, 'it')]).toEqual([[2], false]);
  });

  it('does not inherit "decorates"', async () => {
    const container = await containerOf(`
      services:
        it: { value: 1 }
        wrapper: { value: 2, decorates: it }
        copy: { extends: wrapper, value: 3 }`);
    expect([container.get('it'), container.get('copy')]).toEqual([2, 3]);
  });

  it.each([
    ['patches the parent', { base: { args: { a: 9 } } }, [{ a: 9, b: 2 }]],
    ['names another parent', { it: { extends: 'second' } }, ['other', { c: 3, b: 2 }]],
    ['gives a new implementation', { it: { target: 'other' } }, ['other']],
    ['replaces a target with a parent', { second: { extends: 'base' }, it: '@second' }, [{ a: 1 }]],
    ['puts keys under a target', { second: { extends: 'keys' }, it: '@second' }, ['other', { d: 4, c: 3 }]],
  ])('follows a later layer that %s', async (_name, services, expected) => {
    const container = await containerOf(
      `
      services:
        base: { abstract: true, target: echo, args: { a: 1 } }
        keys: { abstract: true, args: { d: 4 } }
        second: { target: other, args: { c: 3 } }
        it: { extends: base, args: { b: 2 } }`,
      { targets, overrides: { services } },
    );
    expect(container.get('it')).toEqual(expected);
  });

  it("crosses files, with the parent's paths and namespace", async () => {
    const container = await containerOfFiles({
      'lib/echo.js': 'export default (...args) => args;',
      'lib/lib.yaml': `
        services:
          name: { value: lib }
          base: { abstract: true, target: ./echo.js, args: ['@name'] }
          shared: { extends: shared }`,
      'services.yaml': `
        imports: [{ path: ./lib/lib.yaml, as: lib }]
        services: { name: { value: top }, shared: { value: outer }, it: { extends: lib.base } }`,
    });
    expect([container.get('it'), container.get('lib.shared')]).toEqual([['lib'], 'outer']);
  });

  it.each([
    [
      'base: { abstract: true }, it: { extends: bsae }',
      'unknown-service',
      /extends "bsae".*Did you mean "base"/,
    ],
    ['a: { extends: b }, b: { extends: a }', 'cycle', /a → b → a/],
    ['a: { extends: a }', 'cycle', /a → a/],
    ["base: { abstract: true }, it: '@base'", 'unknown-service', /needs "base", which is abstract/],
    ['base: { abstract: true }, it: { extends: base }', 'schema', /"it" has no "target"/],
    [
      'b: { value: 1 }, it: { value: { $inline: { extends: b } } }',
      'schema',
      /inline service cannot have "extends"/,
    ],
    ['it: { value: 1, parent: x }', 'schema', /that is "extends"/],
    ['it: { value: 1, bind: { a: 1 } }', 'schema', /cannot have "bind"/],
  ])('refuses { %s }', async (services, code, text) => {
    const diagnostic = await onlyDiagnostic(`services: { ${services} }`);
    expect(diagnostic.code).toBe(code);
    expect(`${diagnostic.message} ${diagnostic.hint}`).toMatch(text);
  });

  it("reports a parent's mistake once, where it is written", async () => {
    const yaml =
      "services:\n  base: { abstract: true, value: '@gone' }\n  a: { extends: base }\n  b: { extends: base }";
    expect(await diagnose(yaml)).toMatchObject([{ code: 'unknown-service', line: 2 }]);
  });

  it.each(['child', 'parent'])('takes a chain of any length when it is written %s first', async (first) => {
    const chain = (link, end) => {
      const entries = Array.from({ length: 5001 }, (_, n) => [`s${n}`, n < 5000 ? link(`s${n + 1}`) : end]);
      return { services: Object.fromEntries(first === 'child' ? entries : entries.reverse()) };
    };
    const plain = (parent) => ({ extends: parent });
    expect((await createContainer(chain(plain, { value: 1 }))).get('s0')).toBe(1);
    expect(await diagnosticsOf(chain(plain, { extends: 's0' }))).toMatchObject([{ code: 'cycle' }]);
  });

  it('refuses a chain or an expansion without end', async () => {
    const many = (count, define) =>
      Object.fromEntries(Array.from({ length: count }, (_, n) => [`s${n}`, define(n)]));
    const growing = (n) => ({ extends: `s${n + 1}`, value: { $append: [n] } });
    const chain = { ...many(5000, growing), s5000: { value: [] } };
    const wide = { big: { value: Array(20_000).fill(0) }, ...many(5000, () => ({ extends: 'big' })) };
    const selects = (cases) => ({ big: { select: 's0', cases }, ...many(5000, () => ({ extends: 'big' })) });
    const [large, numerous] = [{ s0: wide.big }, many(6, () => ({ value: 1 }))].map(selects);
    for (const services of [chain, wide, large, numerous])
      expect(await diagnosticsOf({ services })).toMatchObject([{ code: 'limit' }]);
    expect(
      (
        await createContainer({
          services: { ...many(150, (n) => ({ extends: `s${n + 1}` })), s150: { value: 1 } },
        })
      ).get('s0'),
    ).toBe(1);
  });
});
