// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { binary, runCli } from '../support/cli.js';
import { runNode } from '../support/process.js';
import { packageFiles, targetProject } from '../support/targets.js';

describe("a package's conditions", () => {
  const sides = Object.fromEntries(
    ['addons', 'custom', 'plain'].map((name) => [`${name}.js`, `export default '${name}';`]),
  );
  const exports = { custom: './custom.js', 'node-addons': './addons.js', default: './plain.js' };
  const config = JSON.stringify({ nodeOptions: { conditions: ['custom'] } });
  const BOTH = "console.log((await import('kit')).default, (await createContainer()).get('x'));";
  const run = (flags) =>
    targetProject(
      { x: 'kit' },
      { ...packageFiles('node_modules/kit', sides, { exports }), 'node.config.json': config },
    ).run(BOTH, flags);

  it.each([
    [[], 'addons'],
    [['--no-addons'], 'plain'],
  ])("are Node's own with the flags %j", async (flags, side) => {
    expect((await run(flags)).stdout).toBe(`${side} ${side}\n`);
  });

  const [major, minor] = process.versions.node.split('.').map(Number);
  it
    .runIf(major > 22 || (major === 22 && minor >= 16))
    .each(['--experimental-default-config-file', '--experimental-config-file=node.config.json'])(
    'include those of node.config.json under %s',
    async (flag) => {
      expect((await run([flag])).stdout).toBe('custom custom\n');
    },
  );
});

describe('wirefile run', () => {
  const FILES = {
    'x.ts': "enum Word { Hello = 'hello' }\nexport default () => console.log(Word.Hello);",
    'tracer.mjs': "console.log('tracing');",
    // A loader of the project's own, which tsx must not replace.
    'loader.mjs': `import { register } from 'node:module';
      register('./hooks.mjs', import.meta.url);`,
    'hooks.mjs': `export const load = (url, context, next) => /\\.m?ts$/.test(url)
      ? { format: 'module', shortCircuit: true, source: "export default () => console.log('own loader');" }
      : next(url, context);`,
  };
  const run = (preload, packages) =>
    runNode(['--import', preload, binary, 'run', 'x'], {
      cwd: targetProject({ x: './x.ts' }, FILES, packages).dir,
    });

  it('loads tsx under an --import that is no TypeScript loader', async () => {
    expect(await run('./tracer.mjs', ['tsx'])).toMatchObject({ status: 0, stdout: 'tracing\nhello\n' });
  });

  it('says to install tsx there, if the project lacks it', async () => {
    expect((await run('./tracer.mjs', [])).stderr).toContain('npm install --save-dev tsx');
  });

  it('leaves TypeScript to an --import that loads it', async () => {
    expect(await run('./loader.mjs', ['tsx'])).toMatchObject({ status: 0, stdout: 'own loader\n' });
  });
});

it.each([
  ['./x.js', "import '@acme/absent/part'; export default 1;"],
  ['./x.cjs', "module.exports = require('@acme/absent');"],
])('says to install a package that %s needs', async (target, code) => {
  const app = targetProject({ x: target }, { [target]: code });
  expect((await runCli(app.dir, ['check'])).stdout).toContain('Run "npm install @acme/absent"');
  const container = await app.open();
  expect(() => container.get('x')).toThrow('Run "npm install @acme/absent"');
});

it('finds a target in a package whose package.json has a byte order mark', async () => {
  const files = packageFiles('node_modules/kit', { 'index.js': 'export default 7;' });
  files['node_modules/kit/package.json'] = `\uFEFF${files['node_modules/kit/package.json']}`;
  const app = targetProject({ x: 'kit' }, files);
  const code = "console.log((await import('kit')).default, (await createContainer()).get('x'));";
  expect(await app.run(code)).toMatchObject({ stdout: '7 7\n' });
});
