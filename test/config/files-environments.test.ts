import { describe, expect, it, onTestFinished } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { captureWarnings, containerOfFiles, valueOf } from '../support/config.js';
import { project } from '../support/project.js';

const saying = (text) => JSON.stringify({ services: { it: { value: text } } });

describe('a .jsonc file', () => {
  const files = { 'services.jsonc': `// base\n${saying('base')}`, 'services.live.jsonc': saying('jsonc') };
  const load = async (more, envVars = { NODE_ENV: 'live' }) =>
    (await createContainer(undefined, { base: project({ ...files, ...more }).dir, envVars })).get('it');

  it('is a default file, and an environment file', async () => {
    expect([await load({}, {}), await load({}), await load({ 'services.yaml': '' })]).toEqual([
      'base',
      'jsonc',
      'jsonc',
    ]);
  });

  it('gives way to any other', async () => {
    expect(await load({ 'services.live.yaml': saying('yaml') })).toBe('yaml');
    expect(await load({ 'config/services.yaml': saying('yaml') })).toBe('yaml');
  });

  it.each([
    ['./parts/*.jsonc', 'jsonc'],
    ['./parts/*', 'yaml'],
  ])('is imported only by a pattern that names it: %s', async (pattern, expected) => {
    const container = await containerOfFiles({
      'services.yaml': `imports: ['${pattern}']`,
      'parts/a.yaml': saying('yaml'),
      'parts/b.jsonc': saying('jsonc'),
      'parts/b.live.jsonc': saying('live'),
    });
    expect(container.get('it')).toBe(expected);
  });
});

describe('NODE_ENV', () => {
  const warningsOf = async (NODE_ENV, name) => {
    const warnings = captureWarnings();
    await containerOfFiles({ 'services.yaml': '', [`services.${name}.yaml`]: '' }, { envVars: { NODE_ENV } });
    return warnings;
  };

  it.each([
    ['prodution', 'production'],
    ['prod', 'production'],
    ['production', 'prod'],
    ['production', 'prodution'],
    ['stage', 'staging'],
    ['integ', 'integration'],
  ])('%s beside a file for %s gets a warning', async (name, near) => {
    expect(await warningsOf(name, near)).toEqual([expect.stringContaining(`Did you mean "${near}"?`)]);
  });

  it.each([
    ['development', 'production'],
    ['test', 'jest'],
    ['test', 'testnet'],
    ['qa1', 'qa2'],
    ['prod-eu', 'prod-us'],
    ['production', 'production-eu'],
    ['production', 'preproduction'],
  ])('%s beside a file for %s gets none', async (name, other) => {
    expect(await warningsOf(name, other)).toEqual([]);
  });
});

describe('a backslash in a dotenv file', () => {
  const read = async (text) => {
    const warnings = captureWarnings();
    const dotenv = project({ '.env': text }).path('.env');
    return { values: await valueOf("['${env:A}', '${env:Z:-}']", { dotenv }), warnings };
  };

  it.each([
    ['A="C:\\data\\"', ['C:\\data\\', '']],
    ['A="C:\\data\\" # the "main" one\n\nZ="z"', ['C:\\data\\', 'z']],
    ['A="C:\\data\\"\nZ="#z"', ['C:\\data\\', '#z']],
    ['A="a \\" # b"', ['a " # b', '']],
    ['A="say \\"hi\\"\nZ=z"', ['say "hi"\nZ=z', '']],
    ["A='\\\\server\\new'", ['\\\\server\\new', '']],
  ])('reads %s', async (text, values) => {
    expect(await read(text)).toEqual({ values, warnings: [] });
  });

  it.each([
    ['A="\\\\server\\share"', '\\server\\share', "Node's --env-file and dotenv keep both"],
    ['A="C:\\new\\share"', 'C:\new\\share', 'read as a line end'],
  ])('warns of %s, and does not show it', async (text, value, warning) => {
    const { values, warnings } = await read(text);
    expect([values[0], warnings]).toEqual([value, [expect.stringContaining(warning)]]);
    expect(warnings[0]).not.toContain('share');
  });
});

describe("a variable's name", () => {
  const source = { services: { it: { value: ['${env:PATH:-unset}', '${env:path:-unset}'] } } };
  const readOn = async (platform) => {
    const options = { dotenv: project({ '.env': 'PATH=dotenv' }).path('.env'), envVars: { Path: 'real' } };
    const plan = await loadPlan(source);
    const real = Object.getOwnPropertyDescriptor(process, 'platform');
    onTestFinished(() => void Object.defineProperty(process, 'platform', real));
    Object.defineProperty(process, 'platform', { value: platform });
    return [
      (await createContainer(source, options)).get('it'),
      (await createContainer(plan, options)).get('it'),
    ];
  };

  it.each([
    ['win32', ['real', 'real']],
    ['linux', ['dotenv', 'unset']],
  ])('has its letter case read as process.env does on %s', async (platform, expected) => {
    expect(await readOn(platform)).toEqual([expected, expected]);
  });
});
