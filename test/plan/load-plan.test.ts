import { rmSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { createContainer, loadPlan } from 'wirefile';
import { diagnosticsOf, failureOf } from '../support/errors.js';
import { project } from '../support/project.js';

const files = {
  'services.yaml': `
    params: { name: ??? }
    services:
      a:
        target: ./a.js
        args: ['\${name}', '\${env:KEY}', '\${file:./token}', '\${ask:x}', { $inline: { target: ./a.js } }]
        argsSchema: { type: array, maxItems: 5 }
      given: { provided: true }
  `,
  'a.js': 'export default (...args) => args;',
  token: 'from-file',
};

describe('a plan', () => {
  it('reads and holds no variable, file or resolver', async () => {
    const ask = vi.fn();
    const plan = await loadPlan(project(files).config, {
      envVars: { KEY: 'from-variable' },
      resolvers: { ask },
    });
    expect(JSON.stringify(plan)).not.toContain('from-');
    expect(ask).not.toHaveBeenCalled();
  });

  it('survives structuredClone, and gives separate containers without its config file', async () => {
    const { config } = project(files);
    const plan = structuredClone(await loadPlan(config));
    const before = structuredClone(plan);
    rmSync(config);
    for (const name of ['one', 'two']) {
      const options = {
        params: { name },
        envVars: { KEY: name },
        resolvers: { ask: () => 1 },
        values: { given: 0 },
      };
      expect((await createContainer(plan, options)).get('a')).toEqual([name, name, 'from-file', 1, []]);
    }
    expect(plan).toEqual(before);
  });

  it('has what it left open checked when it becomes a container', async () => {
    const { config } = project(files);
    const diagnostics = await diagnosticsOf(await loadPlan(config), { resolvers: { ask: () => 1 } });
    expect(diagnostics.map(({ code, file, line }) => [code, file, line])).toEqual([
      ['missing-value', config, 1],
      ['missing-env', config, 5],
      ['missing-value', config, 7],
    ]);
  });

  it('is not made from a broken config', async () => {
    const services = { a: '@b', b: '@a', c: { target: './no.js', args: ['${no}'] } };
    const { diagnostics } = await failureOf(loadPlan({ services }));
    expect(diagnostics.map(({ code }) => code).sort()).toEqual(['cycle', 'unknown-param', 'unknown-target']);
  });

  it.each([
    { env: 'x' },
    { overrides: {} },
    { remap: {} },
    { allow: [] },
    { base: '.' },
    { params: { a: { $append: [] } } },
  ])('refuses %j', async (options) => {
    expect(await diagnosticsOf(await loadPlan({}), options)).toMatchObject([{ code: 'bad-value' }]);
  });

  it('is refused when another version made it', async () => {
    expect((await failureOf(createContainer({ ...(await loadPlan({})), version: 0 }))).message).toContain(
      'version 0',
    );
  });
});

describe('the options', () => {
  it.each([createContainer, loadPlan])('are checked by %o, all at once', async (load) => {
    expect((await failureOf(load({}, { overides: [], stopTimeout: 'soon' }))).diagnostics).toMatchObject([
      { path: 'options.overides', hint: 'Did you mean "overrides"?' },
      { path: 'options.stopTimeout', code: 'bad-value' },
    ]);
  });
});

it('lays params over a plan that is loaded again', async () => {
  const plan = await loadPlan({ params: { port: 1 } });
  const changed = await loadPlan(plan, { params: { port: 2 } });
  const containers = await Promise.all([createContainer(plan), createContainer(changed)]);
  expect(containers.map((container) => container.param('port'))).toEqual([1, 2]);
});
