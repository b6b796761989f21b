import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { stringify } from 'yaml';
import { captureWarnings } from '../support/config.js';
import { diagnosticsOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

const FOLDER = 'node_modules/.cache/wirefile';
const RUNS = Number(process.env.PROPERTY_RUNS ?? 60);

/** A project with a node_modules, which is what turns the cache on. */
function cachedProject(files) {
  const app = project(files, ['wirefile']);
  const cacheFile = () => app.path(FOLDER, readdirSync(app.path(FOLDER))[0]);
  const get = async (envVars = {}) => (await createContainer(app.config, { envVars })).get('it');
  return { ...app, cacheFile, get };
}

/** The plan of a first load and of a second, which must have found the file in the cache. */
async function loadTwice(app, file = app.config) {
  rmSync(app.path(FOLDER), { recursive: true, force: true });
  const parsed = await loadPlan(file);
  const { ino } = statSync(app.cacheFile());
  const cached = await loadPlan(file);
  expect(statSync(app.cacheFile()).ino).toBe(ino);
  return { parsed, cached };
}

describe('a config file that is in the cache', () => {
  it('gives the same plan, with the same positions', async () => {
    const app = cachedProject({
      'services.yaml': `
        params:
          base: &base { list: &list [1, 0x1f, 1.5e3, -2], none: ~, empty: '', yes: true }
          word: &word it's
          more: { <<: *base, again: *list, word: *word, "key\\twith a tab": 'it''s so', 1.10: no }
          blank:
          block: |
            two
              lines
          folded: >-
            one long
            line
        services:
          it: { value: ['\${more}', '@other'] }
          other: { target: 'node:path#join', args: [é, "😀"] }`,
    });
    const { parsed, cached } = await loadTwice(app);
    expect(cached).toStrictEqual(parsed);
  });

  it('gives the same plan for random data, as YAML and as JSON', async () => {
    const app = cachedProject({});
    const text = fc.stringMatching(/^[a-c0-9 :#'"\n,é-]{0,12}$/);
    const { data } = fc.letrec((tie) => ({
      data: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null)),
        fc.array(tie('data'), { maxLength: 4 }),
        fc.dictionary(text, tie('data'), { maxKeys: 4 }),
      ),
    }));
    const style = fc.constantFrom('PLAIN', 'QUOTE_SINGLE', 'BLOCK_LITERAL', 'BLOCK_FOLDED', 'json');
    const holds = async (value, defaultStringType) => {
      const config = { services: { it: { value: { $literal: value } } } };
      const isJson = defaultStringType === 'json';
      const file = isJson ? 'services.json' : 'other.yaml';
      app.write(file, isJson ? JSON.stringify(config) : stringify(config, { defaultStringType }));
      const parsed = await loadPlan(app.path(file));
      expect(await loadPlan(app.path(file))).toStrictEqual(parsed);
    };
    await fc.assert(fc.asyncProperty(data, style, holds), { seed: 7, numRuns: RUNS });
    expect(JSON.parse(readFileSync(app.cacheFile(), 'utf8').split('\n')[1]).length).toBeGreaterThan(20);
  });

  it.each([
    ['-0', -0],
    ['.inf', Infinity],
    ['"\\x41\\e"', 'A\x1b'],
  ])('gives %s again, which offsets cannot spell', async (written, value) => {
    const app = cachedProject({ 'services.yaml': `services: { it: { value: ${written} } }` });
    expect([await app.get(), await app.get()]).toEqual([value, value]);
  });

  it('is not parsed: the second boot loads no YAML parser', async () => {
    const app = cachedProject({
      'services.yaml': 'services: { it: { value: 1 } }',
      'main.cjs': `require('wirefile').createContainerSync();
        const texts = Object.keys(require.cache).filter((file) => file !== __filename).map((file) => require('fs').readFileSync(file, 'utf8'));
        console.log(texts.some((text) => text.includes('Implicit keys need to be on a single line')));`,
    });
    const boot = async () => (await runNode(['main.cjs'], { cwd: app.dir })).stdout.trim();
    expect([await boot(), await boot()]).toEqual(['true', 'false']);
  });

  it('is read again after an edit of the same length', async () => {
    const app = cachedProject({ 'services.yaml': 'services: { it: { value: [1, 2] } }' });
    expect(await app.get()).toEqual([1, 2]);
    app.write('services.yaml', 'services: { it: { value: {a: 2} } }');
    expect(await app.get()).toEqual({ a: 2 });
  });

  it('reports the same errors and warnings at every boot', async () => {
    const broken = cachedProject({
      'services.yaml': "imports: [./part.yaml]\nservices:\n  it: { value: '@gone' }",
      'part.yaml': 'services: { other: { value: 1, scop: 1 } }',
    });
    const first = await diagnosticsOf(broken.config);
    expect(first.map(({ code }) => code).sort()).toEqual(['schema', 'unknown-service']);
    expect(readdirSync(broken.path(FOLDER))).toHaveLength(1);
    expect(await diagnosticsOf(broken.config)).toEqual(first);

    const warnings = captureWarnings();
    const app = cachedProject({ 'services.yaml': 'services: { it: { value: 007 } }' });
    expect([await app.get(), await app.get()]).toEqual([7, 7]);
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining('leading zero')));
  });
});

describe('the cache file', () => {
  const CONFIG = `
    params: { password: hunter2-written, pin: 918273645, quoted: "tab\\tsecret" }
    services: { it: { value: ['\${password}', '\${env:TOKEN}'] } }`;
  const VALUE = ['hunter2-written', 'one'];

  it('holds offsets alone: no text of the config, and no variable', async () => {
    const app = cachedProject({ 'services.yaml': CONFIG });
    expect(await app.get({ TOKEN: 'one' })).toEqual(VALUE);
    expect(await app.get({ TOKEN: 'two' })).toEqual(['hunter2-written', 'two']);
    const [[, entry]] = JSON.parse(readFileSync(app.cacheFile(), 'utf8').split('\n')[1]);
    const numbers = entry.flat(Infinity);
    expect(numbers.length).toBeGreaterThan(50);
    expect(numbers.filter((one) => !Number.isInteger(one) || Math.abs(one) > CONFIG.length)).toEqual([]);
  });

  it.each([
    ['empty', () => ''],
    ['cut short', (text) => text.slice(0, -20)],
    ['altered', (text) => text.replace(',15]', ',14]')],
  ])('changes nothing if it is %s, and is written again', async (_, damage) => {
    const app = cachedProject({ 'services.yaml': CONFIG });
    await app.get({ TOKEN: 'one' });
    const whole = readFileSync(app.cacheFile(), 'utf8');
    expect(damage(whole)).not.toBe(whole);
    writeFileSync(app.cacheFile(), damage(whole));
    expect(await app.get({ TOKEN: 'one' })).toEqual(VALUE);
    expect(readFileSync(app.cacheFile(), 'utf8')).toBe(whole);
  });

  it('changes nothing if it cannot be written', async () => {
    const app = cachedProject({ 'services.yaml': CONFIG, 'node_modules/.cache': 'a file' });
    expect([await app.get({ TOKEN: 'one' }), await app.get({ TOKEN: 'one' })]).toEqual([VALUE, VALUE]);
  });

  it('is not made in a project with no node_modules, or for a config object', async () => {
    const app = project({ 'services.yaml': 'services: { it: { value: 1 } }' });
    await createContainer(app.config);
    expect(readdirSync(app.dir).sort()).toEqual(['package.json', 'services.yaml']);
    mkdirSync(app.path('node_modules'));
    await createContainer({ services: { it: { value: 1 } } }, { base: app.dir });
    expect(readdirSync(app.path('node_modules'))).toEqual([]);
  });
});
