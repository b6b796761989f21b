// @slow: it loads configs at the size limits.
// With --reporter=verbose, each test notes the processor time and memory that docs/reference/limits.md quotes.
import { describe, expect, it } from 'vitest';
import { createContainer } from 'wirefile';
import { diagnosticsOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

const MB = 1024 * 1024;
const MAIN = `
  import { createContainer } from 'wirefile';
  const outcome = await createContainer(undefined, { envVars: {} }).then(
    (container) => (container.get('it'), { loaded: true }),
    ({ diagnostics, stack }) => ({ codes: [...new Set(diagnostics?.map(({ code }) => code))], first: diagnostics?.[0].message ?? stack }),
  );
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const cost = ((userCPUTime + systemCPUTime) / 1e6).toFixed(1) + ' s, ' + Math.round(maxRSS / 1024) + ' MB';
  console.log(JSON.stringify({ ...outcome, cost }));
`;

/** `files` is the text of services.yaml, or every file by name. */
async function loadWithHeap(heap, files, annotate) {
  const all = typeof files === 'string' ? { 'services.yaml': files } : files;
  const { dir } = project({ ...all, 'main.js': MAIN }, ['wirefile']);
  const { status, stdout, stderr } = await runNode([`--max-old-space-size=${heap}`, 'main.js'], { cwd: dir });
  expect(status, stderr).toBe(0);
  const outcome = JSON.parse(stdout);
  await annotate(outcome.cost);
  return outcome;
}

const range = (count) => Array.from({ length: count }, (_, index) => index);
const lines = (count, make) =>
  range(count)
    .map((index) => `${make(index)}\n`)
    .join('');
const items = (count, item) => `[${Array(count).fill(item).join(',')}]`;
const nested = (depth) => `${'['.repeat(depth)}1${']'.repeat(depth)}`;
const only = (value) => `services: { it: { value: ${value} } }\n`;
const json = (value) => ({ 'services.json': `{ "services": { "it": { "value": ${value} } } }` });

const services = (count) =>
  `services:\n  it: '@s0'\n${lines(count - 1, (n) => `  s${n}:\n    target: global#Array\n    args: [${n === 0 ? '' : `'@s${n >> 1}'`}]`)}`;
const chain = (length) =>
  `services:\n  it: { value: '@s1' }\n${lines(length - 2, (n) => `  s${n + 1}: { value: ['@s${n + 2}'] }`)}  s${length - 1}: { value: 1 }\n`;
const aliases = (levels, first, make = (alias) => items(10, alias)) =>
  `x-0: &a0 ${first}\n${lines(levels, (n) => `x-${n + 1}: &a${n + 1} ${make(`*a${n}`)}`)}`;
const params = (levels, first, make) =>
  `params:\n  p0: ${first}\n${lines(levels, (n) => `  p${n + 1}: ${make(`\${p${n}}`)}`)}${only(`'\${p${levels}}'`)}`;
const imports = (depth, entries = (path) => path) => ({
  'services.yaml': `imports: [./0.yaml]\n${only(1)}`,
  ...Object.fromEntries(
    range(depth).map((n) => [`${n}.yaml`, n + 1 < depth ? `imports: [${entries(`./${n + 1}.yaml`)}]` : '']),
  ),
});

describe('a config past a limit', () => {
  it.for([
    ['4 MB', 512, /4 MB/, () => only('x'.repeat(4 * MB))],
    ['1,000,000 tokens of YAML', 512, /tokens/, () => only(items(2_000_000, 1))],
    ['1,000,000 tokens of JSON', 512, /tokens/, () => json(items(2_000_000, 1))],
    ['25,000 services', 512, /25,000/, () => services(25_001)],
    ['imports 50 deep', 512, /50 deep/, () => imports(51)],
    [
      'imports that double',
      512,
      /5,000 files/,
      () => imports(30, (path) => `{ path: ${path}, as: a }, { path: ${path}, as: b }`),
    ],
    ['a chain of 200', 512, /chain/, () => chain(201)],
    ['a chain of 10,000', 512, /chain/, () => chain(10_000)],
    [
      'tags that square',
      512,
      /references/,
      () =>
        `services:\n${lines(1100, (n) => `  a${n}: { value: 1, tags: [t] }\n  b${n}: { value: { $tagged: t } }`)}`,
    ],
    ['nesting of 101', 256, /nested/, () => only(nested(98))],
    ['nesting in flow YAML', 256, /nested/, () => only(nested(400_000))],
    ['nesting in block YAML', 256, /nested/, () => `params:\n  a:\n    ${'- '.repeat(400_000)}x`],
    ['nesting in JSON', 256, /nested/, () => json(nested(1_000_000))],
    ['nesting by aliases', 256, /nested/, () => aliases(5000, 1, (alias) => `[${alias}]`)],
    ['nesting of defaults', 256, /nested/, () => only(`'${'${env:A:-'.repeat(100_000)}'`)],
    ['an alias bomb', 256, /values/, () => aliases(30, 1)],
    ['an alias bomb of text', 256, /text/, () => aliases(3, 'x'.repeat(100_000))],
    [
      'a merge bomb',
      256,
      /values/,
      () => `x-a: &a\n${lines(5000, (n) => `  k${n}: 1`)}x-b: ${items(5000, '{<<: *a}')}`,
    ],
    ['a param bomb', 256, /values/, () => params(30, 1, (lookup) => items(10, `'${lookup}'`))],
    ['a param bomb of text', 256, /text/, () => params(30, 'x', (lookup) => lookup.repeat(10))],
    ['a chain of params', 256, /chain/, () => params(5000, 1, (lookup) => lookup)],
    [
      'an inline bomb',
      256,
      /25,000/,
      () => params(5, 1, (lookup) => items(10, `{ $inline: { value: '${lookup}' } }`)),
    ],
    [
      'a bomb over many imports',
      256,
      /values/,
      () => ({
        'services.yaml': `imports:\n${lines(100, (n) => `  - { path: ./part.yaml, as: n${n} }`)}`,
        'part.yaml': `${aliases(5, 1)}params: { a: ${items(4, '*a5')} }`,
      }),
    ],
  ])('is refused: %s, with a heap of %i MB', async ([, heap, message, make], { annotate }) => {
    expect(await loadWithHeap(heap, make(), annotate)).toMatchObject({
      codes: ['limit'],
      first: expect.stringMatching(message),
    });
  });

  it('is refused when it is an object', async () => {
    const loop = { list: [] };
    loop.list.push(loop);
    const bomb = range(40).reduce((inner) => [inner, inner], []);
    const deep = range(100_000).reduce((inner) => [inner], []);
    for (const value of [loop, bomb, deep, Array(1e9)]) {
      expect(await diagnosticsOf({ services: { it: { value } } })).toMatchObject([{ code: 'limit' }]);
      expect(await diagnosticsOf({}, { params: { value } })).toMatchObject([{ code: 'limit' }]);
    }
  });

  it('is refused when a variable or resolver takes it there', async () => {
    const loop = [];
    loop.push(loop, loop);
    for (const value of ['${env.json:DEEP}', '${ask:x}']) {
      const options = { envVars: { DEEP: nested(5000) }, resolvers: { ask: () => loop } };
      expect(await diagnosticsOf({ services: { it: { value } } }, options)).toMatchObject([
        { code: 'limit' },
      ]);
    }
  });
});

describe('a config just within a limit', () => {
  it.for([
    ['4 MB on one line', () => only(`'@${'é'.repeat(2 * MB - 50)} '`)],
    ['1,000,000 tokens of YAML', () => only(items(499_000, 1))],
    ['1,000,000 tokens of JSON', () => json(items(499_000, 1))],
    ['25,000 services', () => services(25_000)],
    ['1,000,000 values by aliases', () => `${aliases(4, 1)}${only(items(87, '*a4'))}`],
    ['16 MB of text by params', () => params(1, 'x'.repeat(MB), (lookup) => lookup.repeat(15))],
  ])('loads with a heap of 512 MB: %s', async ([, make], { annotate }) => {
    expect(await loadWithHeap(512, make(), annotate)).toMatchObject({ loaded: true });
  });

  it.each([
    ['nesting of 100', { 'services.yaml': only(nested(97)) }],
    ['nesting of 100 in JSON', json(nested(97))],
    ['imports 50 deep', imports(50)],
    ['a chain of 200', { 'services.yaml': chain(200) }],
    ['a chain of 200 params', { 'services.yaml': params(199, 1, (lookup) => `x${lookup}`) }],
  ])('loads: %s', async (_, files) => {
    expect((await createContainer(undefined, { base: project(files).dir })).get('it')).toBeDefined();
  });
});

describe('a large config full of mistakes', () => {
  it.for([
    ['unknown keys', 'schema', () => services(5000).replaceAll('args', 'argz')],
    ['unknown services', 'unknown-service', () => services(5000).replaceAll("'@s", "'@t")],
    ['wrong items', 'schema', () => `services: { it: { value: 1, tags: ${items(50_000, 1)} } }`],
    ['stray brackets', 'syntax', () => ']'.repeat(900_000)],
    ['empty documents', 'syntax', () => '---\n'.repeat(200_000)],
    ['stray commas', 'syntax', () => only(`[${','.repeat(900_000)}]`)],
    ['stray brackets in JSON', 'syntax', () => json(`[${'}'.repeat(900_000)}`)],
    ['secrets on one line', 'unknown-service', () => only(`[${'{ token: "a", b: "@c" },'.repeat(20_000)}]`)],
    ['one long password', 'syntax', () => `password: @${'a://b:"'.repeat(500_000)}`],
    ['one long name', 'unknown-service', () => only(`'@${'я'.repeat(2 * MB - 50)}'`)],
  ])('is reported with a heap of 512 MB: %s', async ([, code, make], { annotate }) => {
    expect(await loadWithHeap(512, make(), annotate)).toMatchObject({ codes: [code] });
  });
});
