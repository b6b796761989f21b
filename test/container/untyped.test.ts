// @slow: it runs the compiler.
import { expect, it } from 'vitest';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';

it('gives any from a Container<any>, and unknown from a container with no type', async () => {
  const compilerOptions = { module: 'NodeNext', types: [], strict: true, noEmit: true, skipLibCheck: true };
  const main = `
    import { createContainerSync } from 'wirefile';
    const loose = createContainerSync<any>('services.yaml');
    loose.get('db').query();
    (await loose.getAsync('db')).query();
    loose.currentScope?.get('db').query();
    // @ts-expect-error The caller's own type still wins.
    loose.get<string>('db').query();
    // @ts-expect-error It is unknown.
    createContainerSync('services.yaml').get('db').query();
  `;
  const files = { 'main.ts': main, 'tsconfig.json': JSON.stringify({ compilerOptions }) };
  const { dir } = project(files, ['wirefile', 'typescript']);
  expect(await runNode(['node_modules/typescript/bin/tsc'], { cwd: dir })).toMatchObject({
    status: 0,
    stdout: '',
  });
});
