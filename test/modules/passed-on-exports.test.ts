import { describe, expect, it } from 'vitest';
import { createContainerSync } from 'wirefile';
import { instantiate } from 'wirefile/instantiate';
import { importPath } from 'wirefile/modules';
import { project } from '../support/project.js';

describe('a module that passes on a "module.exports" export', () => {
  it.each([
    "export * from './inner.js';",
    "export*from'./inner.js'",
    "/** All of it. */ export /* yes */ * from './inner.js';",
    "export * from './middle.js';",
    `export { 'module.exports', make } from './inner.js';`,
  ])('shows its other exports: %s', async (code) => {
    const { config, dir, path } = project({
      'inner.js':
        "export const make = () => 'made'; const main = () => 'main'; export { main as 'module.exports' };",
      'middle.js': "export * from './inner.js';",
      'outer.js': code,
      'services.yaml': 'services: { it: { target: ./outer.js#make } }',
    });
    expect([
      createContainerSync(config).get('it'),
      await instantiate({ _target_: './outer.js#make' }, { base: dir }),
      (await importPath(path('outer.js'))).make(),
    ]).toEqual(['made', 'made', 'made']);
  });
});
