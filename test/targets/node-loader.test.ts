// @slow: it starts many processes.
import { describe, expect, it } from 'vitest';
import { runNode } from '../support/process.js';
import { noting, targetProject } from '../support/targets.js';

const ENUM = 'export enum Kind { Real }\nexport default class { kind = Kind.Real }';
const printing = (stdout) => ({ status: 0, stdout: `${stdout}\n` });

describe('with module hooks', () => {
  const hooked = () =>
    targetProject(
      { x: './x.js' },
      {
        'x.js': "export default 'plain';",
        'hooks.js': `
        export const load = (url, context, next) =>
          url.endsWith('/x.js') ? { format: 'module', source: "export default 'hooked';", shortCircuit: true } : next(url, context);
      `,
        'register.js': "import { register } from 'node:module'; register('./hooks.js', import.meta.url);",
      },
    );

  it.each([
    [['--import', './register.js'], {}],
    [['--loader=./hooks.js'], {}],
    [[], { NODE_OPTIONS: '--import="./register.js"' }],
    [[], { NODE_OPTIONS: '--no-warnings --experimental-loader ./hooks.js' }],
  ])('get sees what they make, given %j and %j', async (flags, env) => {
    expect(await hooked().run("console.log((await createContainer()).get('x'));", flags, env)).toMatchObject(
      printing('hooked'),
    );
  });

  it('instanceof holds under tsx, where require would give a second copy', async () => {
    const app = targetProject(
      { ts: './x.js', js: './y.js' },
      { 'x.ts': ENUM, 'y.js': 'export default class {}' },
      ['tsx'],
    );
    const code = `
      import X from './x.js';
      import Y from './y.js';
      const container = await createContainer();
      console.log(container.get('ts') instanceof X, container.get('js') instanceof Y);
    `;
    expect(await app.run(code, ['--import', 'tsx'])).toMatchObject(printing('true true'));
  });

  it('a CommonJS app loads TypeScript through a require hook alone', async () => {
    const app = targetProject(
      { x: './x.js' },
      {
        'package.json': '{}',
        'x.ts': ENUM,
        'main.ts': `
        import { createContainer } from 'wirefile';
        import X from './x';
        createContainer().then((container) => console.log(container.get('x') instanceof X));
      `,
      },
      ['tsx'],
    );
    expect(await runNode(['--require', 'tsx/cjs', 'main.ts'], { cwd: app.dir })).toMatchObject(
      printing('true'),
    );
  });
});

describe('with no hooks', () => {
  it('TypeScript that Node cannot load says how to get a loader', async () => {
    const app = targetProject({ x: './x.js' }, { 'x.ts': ENUM });
    const { stdout } = await app.run(`
      const container = await createContainer();
      try { container.get('x'); } catch (error) { console.log(error.code, error.message); }
    `);
    expect(stdout).toMatch(/^import-failed [^]*node --import tsx[^]*importer[^]*remap/);
  });

  it('erasable TypeScript loads lazily wherever Node strips types', async () => {
    const app = targetProject({ x: './x.js' }, { 'x.ts': noting('x', 'export default 7 as number;') });
    const { stdout } = await app.run(`
      import loaded from './loaded.cjs';
      const container = await createContainer();
      try { console.log(loaded.length, container.get('x')); } catch (error) { console.log(error.code); }
    `);
    expect(stdout).toBe(process.features.typescript ? '0 7\n' : 'import-failed\n');
  });

  it('get still works where Node may not require ES modules', async () => {
    const app = targetProject({ x: './x.js' }, { 'x.js': 'export default 7;' });
    const code = "console.log((await createContainer()).get('x'));";
    expect(await app.run(code, ['--no-experimental-require-module'])).toMatchObject(printing('7'));
  });
});

describe('a require that overlaps an import', () => {
  const ROUNDS = 25;
  /** Each round has modules of its own, and lets the import run one turn of the event loop longer. */
  function racing(code) {
    const [services, files] = [{}, {}];
    for (let n = 0; n < ROUNDS; n++) {
      Object.assign(services, { [`slow${n}`]: `./slow${n}.js`, [`quick${n}`]: `./quick${n}.js` });
      files[`shared${n}.js`] = `import './leaf${n}.js';`;
      files[`leaf${n}.js`] = noting(n);
      files[`slow${n}.js`] = `import './shared${n}.js'; export default await 'slow';`;
      files[`quick${n}.js`] = `import './shared${n}.js'; export default 'quick';`;
    }
    return targetProject(services, files).run(`
      import { setImmediate } from 'node:timers/promises';
      import loaded from './loaded.cjs';
      const container = await createContainer();
      const results = new Set();
      for (let n = 0; n < ${ROUNDS}; n++) {
        const wait = async () => { for (let turn = 0; turn < n; turn++) await setImmediate(); };
        ${code}
      }
      console.log([...results].join(), loaded.length);
    `);
  }

  it("never fails getAsync when the import is the container's own", async () => {
    const result = await racing(`
      const slow = container.getAsync('slow' + n);
      await wait();
      results.add(await container.getAsync('quick' + n)).add(await slow);
    `);
    expect(result).toMatchObject(printing(`quick,slow ${ROUNDS}`));
  });

  it("is at worst an import-failed that explains it, when the import is the app's", async () => {
    const result = await racing(`
      const slow = import('./slow' + n + '.js');
      await wait();
      const ask = () => {
        try { results.add(container.get('quick' + n)); } catch (error) {
          if (error.code !== 'import-failed' || !/at the same time.*preload/.test(error.message)) throw error;
        }
      };
      ask();
      await slow;
      ask();
    `);
    expect(result).toMatchObject(printing(`quick ${ROUNDS}`));
  });
});
