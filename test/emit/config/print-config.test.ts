// @slow: it tries many random configs.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createContainer } from 'wirefile';
import { project, repository } from '../../support/project.js';

const require = createRequire(import.meta.url);
const BINARY = join(repository, 'dist/cli.cjs');

/** What `wirefile config` prints. It runs the binary in this process, since there are hundreds of cases. */
async function printConfig(args) {
  let [printed, complaint] = ['', ''];
  const writer = (keep) => (text, done) => (keep(text), done?.(), true);
  const spies = [
    vi.spyOn(process, 'argv', 'get').mockReturnValue(['node', 'wirefile', 'config', ...args]),
    vi.spyOn(process.stdout, 'write').mockImplementation(writer((text) => (printed += text))),
    vi.spyOn(process.stderr, 'write').mockImplementation(writer((text) => (complaint += text))),
    ...[process.stdout, process.stderr].map((stream) => vi.spyOn(stream, 'on').mockReturnThis()),
  ];
  await new Promise((resolve) => {
    spies.push(vi.spyOn(process, 'exit').mockImplementation(resolve as never));
    delete require.cache[BINARY];
    require(BINARY);
  });
  for (const spy of spies) spy.mockRestore();
  const status = process.exitCode ?? 0;
  process.exitCode = undefined;
  if (status !== 0) throw new Error(complaint);
  return printed;
}

/** Every service and param, built for real. A target gives its own file and its arguments. */
async function meaningOf(source, options) {
  const container = await createContainer(source, { envVars: { SET: 'from env' }, ...options });
  const open = (value) => {
    if (typeof value === 'function') return { lazy: open(value()) };
    if (typeof value !== 'object' || value === null) return value;
    return Array.isArray(value)
      ? value.map(open)
      : Object.entries(value).map(([key, item]) => [key, open(item)]);
  };
  const services = container.ids.map((id) => [
    id,
    open(container.get(id)),
    container.get(id) === container.get(id),
  ]);
  const params = ['p', 'q', 'r', 'ns'].map((path) => open(container.param(path)));
  return { services, params, tagged: open(container.tagged('t')) };
}

const pieces = [
  '@',
  '@@',
  '$',
  '${',
  '$${',
  '{',
  '}',
  '???',
  ' ',
  '\n',
  '\r',
  '\t',
  '#',
  ': ',
  '- ',
  "'",
  '"',
  '\\',
  'leaf',
  'é',
  '\x85',
  '\x00',
  '<<',
  'null',
  '1',
];
const anyText = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(''));
const plainKey = fc.constantFrom('a', 'b', 'a.b', '1', '<<', '__proto__', '$ref', '');
const scalar = fc.oneof(fc.integer(), fc.constantFrom(0.5, 1e-7, true, false, null));
const data = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(anyText, scalar, fc.constantFrom('@leaf', ' @leaf', '‘@leaf’', '@leaf ', '@?leaf#a', '${p}')),
    fc.array(tie('data'), { maxLength: 2 }),
    fc.dictionary(fc.oneof(plainKey, fc.constantFrom('$lazy', '$literal')), tie('data'), { maxKeys: 2 }),
  ),
})).data;

const lookups = [
  '${p}',
  '${services.leaf.args[0]}',
  '${env:SET}',
  '${env:UNSET:-${p}}',
  '${env:UNSET:-{$${x}}}',
  '${path:./data}',
  '${path:../${p}}',
  '${path:${p}/x}',
  '${file:./note}',
];
const escaped = anyText.map((text) => `x${text.replaceAll('${', () => '$${')}.`);
const template = fc
  .array(fc.oneof(escaped, fc.constantFrom(...lookups)), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.join(''));
const made = (args) => ({ target: './make.js', args });
const valueWith = (...leaves) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(
        template,
        scalar,
        fc.constantFrom('@@leaf', '@@@', '@@${p}', '@scope/name', '@${p}', '', ...leaves),
      ),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(plainKey, tie('value'), { maxKeys: 2 }),
      data.map((item) => ({ $literal: item })),
    ),
  })).value;
const value = valueWith(
  '@leaf',
  '@?leaf#from',
  '@?absent',
  '${q}',
  '${r}',
  { $lazy: 'leaf' },
  { $inline: made(['@leaf', '${p}']) },
);
const values = fc.array(value, { maxLength: 2 });

const keys = {
  tags: fc.constantFrom(['t'], [{ name: 't', order: 1 }]),
  scope: fc.constantFrom('singleton', 'Transient'),
};
const declared = fc.oneof(
  fc.record(
    {
      target: fc.constantFrom('./make.js', './make#default', '../make.js', '@leaf#echo'),
      args: values,
      dependsOn: fc.constant(['leaf']),
      ...keys,
    },
    { requiredKeys: ['target'] },
  ),
  fc.record({ value, ...keys }, { requiredKeys: ['value'] }),
  fc.constantFrom(
    '@leaf',
    { ...made(['@inner']), decorates: 'leaf' },
    { target: './make.js#fail', policy: { fallback: '@leaf' } },
  ),
  values.map((args) => ({ ...made([]), properties: { extra: args }, calls: [{ method: 'keep', args }] })),
);
const edited = (arbitrary) =>
  fc.oneof(
    arbitrary,
    arbitrary.map((item) => ({ $replace: item })),
  );
const patch = fc.oneof(
  edited(declared),
  fc.record(keys, { requiredKeys: [] }),
  fc.constant({ $remove: true }),
  fc.constant({ tags: { $append: ['t'] } }),
);
const layer = (name) =>
  fc.record({ q: valueWith(), one: declared, two: declared }).map(({ q, one, two }) => ({
    params: { p: name, q },
    services: { leaf: made([name]), one, two },
  }));
const layers = fc.record({
  deep: layer('deep'),
  imported: layer('imported'),
  base: layer('base'),
  as: fc.constantFrom(undefined, 'in'),
  env: fc.record({
    params: fc.dictionary(fc.constantFrom('q', 'ns.q'), edited(valueWith())),
    services: fc.dictionary(fc.constantFrom('one', 'two', 'ns.one'), patch),
  }),
  set: data,
  format: fc.constantFrom('yaml', 'json'),
});

const MAKE = `
  class Made {
    constructor(args) { Object.assign(this, { from: import.meta.url, args }); }
    echo(...args) { return [this.from, args]; }
    keep(...args) { this.kept = args; }
  }
  export default (...args) => new Made(args);
  export const fail = () => { throw new Error('no'); };`;

function workspace() {
  const warnings = vi.spyOn(process, 'emitWarning').mockReturnValue(undefined);
  onTestFinished(() => warnings.mockRestore());
  const folders = ['', 'app/', 'app/sub/', 'app/sub/deep/'];
  return project(
    Object.fromEntries(
      folders.flatMap((dir) => [
        [`${dir}make.js`, MAKE],
        [`${dir}note`, `in ${dir}`],
      ]),
    ),
  );
}

describe('a merged config', () => {
  it('means the same once printed and loaded again', { timeout: 180_000 }, async () => {
    const { path, write } = workspace();
    const property = fc.asyncProperty(layers, async ({ deep, imported, base, as, env, set, format }) => {
      write('app/sub/deep/x.json', JSON.stringify(deep));
      write('app/sub/x.json', JSON.stringify({ imports: [{ path: './deep/x.json', as }], ...imported }));
      write('app/services.json', JSON.stringify({ imports: [{ path: './sub/x.json', as: 'ns' }], ...base }));
      write('app/services.live.json', JSON.stringify(env));
      const entry = path('app/services.json');
      const expected = await meaningOf(entry, { env: 'live', params: { r: set } }).catch((error) => {
        // A decorator that a later layer patches can come to need itself.
        fc.pre(error.code !== 'cycle');
        throw error;
      });
      const flags = ['--env', 'live', '--set', `r=${JSON.stringify(set)}`, '--reveal', '--format', format];
      write(`app/printed.${format}`, await printConfig([entry, ...flags]));
      expect(await meaningOf(path(`app/printed.${format}`), {})).toEqual(expected);
    });
    await fc.assert(property, { seed: 5, numRuns: 200 });
  });

  it('gives a result or a WirefileError, whatever its layers hold', { timeout: 180_000 }, async () => {
    const { path, write } = workspace();
    const key = fc.constantFrom(
      'a',
      'a.b',
      '__proto__',
      'target',
      'value',
      'args',
      'tags',
      'start',
      'policy',
      'method',
      '$replace',
      '$append',
      '$remove',
      '$inline',
      '$literal',
      '$lazy',
    );
    const { junk } = fc.letrec((tie) => ({
      junk: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(anyText, scalar, fc.constantFrom('./make.js', '@a', '${a}', '${a.b}')),
        fc.array(tie('junk'), { maxLength: 2 }),
        fc.dictionary(key, tie('junk'), { maxKeys: 2 }),
      ),
    }));
    const services = fc.dictionary(
      fc.constantFrom('a', 'b'),
      fc.oneof(
        junk,
        junk.map((item) => ({ value: item })),
        junk.map((item) => made([item])),
      ),
    );
    const file = fc.record(
      { params: fc.dictionary(key, junk, { maxKeys: 2 }), services },
      { requiredKeys: [] },
    );
    const outcomes = new Set();
    const property = fc.asyncProperty(file, file, async (base, env) => {
      write('app/services.json', JSON.stringify(base));
      write('app/services.live.json', JSON.stringify(env));
      try {
        write(
          'app/printed.yaml',
          await printConfig([path('app/services.json'), '--env', 'live', '--reveal']),
        );
      } catch (error) {
        // The command prints a WirefileError with its code, and anything else after the word "error".
        expect(error.message).toMatch(/^(?!error {2})\S/);
        outcomes.add('error');
        return;
      }
      outcomes.add('result');
      expect(await printConfig([path('app/printed.yaml'), '--reveal'])).toBe(
        readFileSync(path('app/printed.yaml'), 'utf8'),
      );
    });
    await fc.assert(property, { seed: 7, numRuns: 500 });
    expect(outcomes).toEqual(new Set(['result', 'error']));
  });
});
