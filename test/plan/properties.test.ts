// @slow: it tries many random configs.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConfigError, createContainer, loadPlan, WirefileError } from 'wirefile';
import { captureWarnings, targets } from '../support/config.js';
import { project } from '../support/project.js';

const check = (property, numRuns = 300) => fc.assert(property, { seed: 20_261, numRuns });
const textOf = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join(''));
const anyText = fc.string({ unit: 'binary', maxLength: 8 });

/** Gives the container, or `undefined` once it has seen that the failure is a well-formed ConfigError. */
async function containerOrDiagnostics(source, options = {}) {
  try {
    return await createContainer(source, { envVars: { A: '1' }, targets, ...options });
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    expect(error).toBeInstanceOf(WirefileError);
    for (const { message, hint } of error.diagnostics) expect(message && hint).toMatch(/\w/);
    return undefined;
  }
}

const valueOf = async (value, options) =>
  (await containerOrDiagnostics({ params: { a: { b: [1] } }, services: { it: { value } } }, options))?.get(
    'it',
  );

describe('${…}', () => {
  const template = textOf(
    '${',
    '${',
    '}',
    '}',
    '$',
    '{',
    ':',
    ':-',
    'env',
    'env.json',
    'env.int',
    'path',
    'file',
    'A',
    'a',
    '.b',
    '[0]',
    ' ',
    '\0',
    '\n',
  );

  it('gives a value or a diagnostic, whatever is written', () =>
    check(
      fc.asyncProperty(template, async (text) => void (await valueOf(text))),
      1000,
    ));

  it('gives any text back once it is escaped', () =>
    check(
      fc.asyncProperty(fc.oneof(template, anyText), async (text) => {
        fc.pre(text !== '???');
        expect(await valueOf(text.replaceAll('${', () => '$${').replace(/^@/, '@@'))).toBe(text);
      }),
    ));

  it('never reads a variable again', () =>
    check(
      fc.asyncProperty(fc.oneof(template, anyText), async (A) => {
        expect(await valueOf(['${env:A}', '<${env:A}>'], { envVars: { A } })).toEqual([A, `<${A}>`]);
      }),
    ));
});

describe('a target', () => {
  it('is located or reported, whatever is written', async () => {
    const { dir } = project({ 'a.js': '' });
    const target = textOf(
      './',
      '../',
      'a',
      '.js',
      '#',
      '.',
      '@',
      '?',
      '%',
      '%2F',
      ' ',
      '\\',
      '\0',
      'file:',
      '//',
      'node:',
      'global',
      'Map',
      'it',
      'é',
    );
    await check(
      fc.asyncProperty(target, async (text) => {
        await containerOrDiagnostics({ services: { it: { target: text } } }, { base: dir, preload: false });
        // A glob must stay in the project.
        await containerOrDiagnostics({ imports: [text.replace(/^[/\\]+|\.\./g, '')] }, { base: dir });
      }),
      600,
    );
  });

  it('has as its export what follows the last #', () => {
    const name = fc.stringMatching(/^[a-z][a-z#./-]{0,6}$/);
    const member = fc.array(fc.stringMatching(/^[A-Z_$]\w{0,3}$/), { minLength: 1, maxLength: 3 });
    return check(
      fc.asyncProperty(name, member, async (specifier, keys) => {
        const entry = keys.reduceRight((inner, key) => ({ [key]: inner }), 'found');
        const services = { it: { target: `${specifier}#${keys.join('.')}` } };
        expect((await createContainer({ services }, { targets: { [specifier]: entry } })).get('it')).toBe(
          'found',
        );
      }),
    );
  });
});

describe('a duration', () => {
  const config = (timeout) => ({ services: { it: { target: 'echo', policy: { timeout } } } });

  it('is its number times its unit, up to the longest timer', () => {
    const units = fc.constantFrom(
      ['', 1],
      ['ms', 1],
      ['s', 1000],
      [' s', 1000],
      ['m', 60_000],
      ['h', 3_600_000],
    );
    return check(
      fc.asyncProperty(fc.nat(5000), units, async (quarters, [unit, ms]) => {
        const plan = await loadPlan(config(`${quarters / 4}${unit}`), { targets });
        expect(plan.services[0].policy.timeout).toBe(Math.min((quarters / 4) * ms, 2 ** 31 - 1));
      }),
    );
  });

  it('is accepted in a config exactly when it is as an option', () =>
    check(
      fc.asyncProperty(
        fc.oneof(textOf('1', '0', '.', 's', 'm', 'h', ' ', '-', 'e', '\n'), fc.double()),
        async (duration) => {
          const inConfig = await containerOrDiagnostics(config(duration));
          expect(Boolean(await containerOrDiagnostics({}, { stopTimeout: duration }))).toBe(
            Boolean(inConfig),
          );
        },
      ),
    ));
});

describe('any config', () => {
  const KEYS =
    `target value provided args argsSchema kind scope partial cache properties calls start stop dispose eager
    dependsOn policy tags decorates type method until retry fallback errors timeout name order a b a.b __proto__ toString
    $inline $tagged $taggedMap $lazy $literal $replace $append $remove $lazyAsync as
    extends abstract when select cases onSuccess onFailure outsideScope`.split(/\s+/);
  const WORDS = [
    'echo',
    'a',
    'b',
    '@a',
    '@b#x',
    '@?c',
    '@inner',
    '${a}',
    'x${b}',
    '${services.a.args}',
    '???',
    'request',
    'ignore',
    'proxy',
    '${env.bool?:A}',
    '',
  ];
  const data = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...WORDS, 1, true, false, null, undefined, NaN, 1n, Map, new Date(0)),
      fc.array(tie('value'), { maxLength: 2 }),
      tie('mapping'),
    ),
    mapping: fc.dictionary(fc.constantFrom(...KEYS), tie('value'), { maxKeys: 2 }),
  }));
  const service = fc.oneof(
    data.value,
    data.mapping.map((keys) => ({ target: 'echo', ...keys })),
    data.mapping.map((keys) => ({ extends: 'a', ...keys })),
    fc
      .tuple(data.mapping, data.mapping)
      .map(([keys, a]) => ({ select: 'a', cases: { a, b: '@b' }, ...keys })),
  );
  const layer = fc.oneof(
    {
      weight: 5,
      arbitrary: fc.record({
        params: data.mapping,
        services: fc.dictionary(fc.constantFrom('a', 'b'), service),
      }),
    },
    {
      weight: 1,
      arbitrary: fc.dictionary(
        fc.constantFrom('imports', 'params', 'paramsSchema', 'defaults', 'services', 'Services'),
        data.value,
      ),
    },
  );

  it('gives a container or diagnostics, as layers of objects', () => {
    captureWarnings();
    const { dir } = project({});
    return check(
      fc.asyncProperty(fc.array(layer, { maxLength: 3 }), data.mapping, async (layers, params) => {
        await containerOrDiagnostics(layers, { params, base: dir });
        await loadPlan(layers, { targets, base: dir }).catch((error) =>
          expect(error).toBeInstanceOf(ConfigError),
        );
      }),
      1000,
    );
  });

  it.each([
    [
      'services.yaml',
      "x-a: &a { scope: transient }\nparams:\n  password: 'a'\nservices:\n  a:\n    <<: *a\n    target: echo\n    args:\n      - ['@b', \"${password}\"]\n      - |\n        text\n  b: { value: 1 }\n",
    ],
    [
      'services.json',
      '{ "params": { "a": 1 }, // note\n  "services": { "a": { "target": "echo", "args": ["${a}", null] } } }',
    ],
  ])('gives a container or diagnostics, as a damaged %s', (name, clean) => {
    captureWarnings();
    const { path, write } = project({});
    const piece = fc.oneof(
      fc.constantFrom(...'[]{},:-?&*!|>%@#"\'\\\t\n ', '', '---\n', '? ', '!!set ', '${'),
      anyText,
    );
    const damage = fc.array(fc.tuple(fc.nat(clean.length), fc.nat(3), piece), { minLength: 1, maxLength: 4 });
    return check(
      fc.asyncProperty(damage, async (edits) => {
        const text = edits.reduce(
          (before, [at, count, added]) => before.slice(0, at) + added + before.slice(at + count),
          clean,
        );
        write(name, Buffer.from(text));
        await containerOrDiagnostics(path(name));
      }),
      500,
    );
  });
});

describe('merging', () => {
  it('merges mappings and replaces all else, in any number of layers', () => {
    const mapping = fc.letrec((tie) => ({
      it: fc.dictionary(
        fc.constantFrom('a', 'b', 'c'),
        fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom(1, 'x', null),
          fc.array(fc.nat(), { maxLength: 2 }),
          tie('it'),
        ),
      ),
    })).it;
    const isMapping = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
    const merge = (base, patch) =>
      isMapping(base) && isMapping(patch)
        ? {
            ...base,
            ...Object.fromEntries(
              Object.entries(patch).map(([key, value]) => [key, merge(base[key], value)]),
            ),
          }
        : patch;
    return check(
      fc.asyncProperty(fc.array(mapping, { minLength: 1, maxLength: 4 }), async (layers) => {
        const container = await createContainer(layers.map((it) => ({ params: { it } })));
        expect(container.param('it')).toEqual(layers.reduce(merge));
      }),
    );
  });
});
