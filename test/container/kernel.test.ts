import { Container } from 'inversify';
import { expect, it } from 'vitest';
import { diagnosticsOf } from '../support/errors.js';
import { runNode } from '../support/process.js';
import { project } from '../support/project.js';
import { wire } from '../support/services.js';

it('holds every service as an Inversify binding', async () => {
  const query = { then() {} };
  const container = await wire({
    db: { target: 'global#Map' },
    job: { target: 'global#Map', scope: 'transient' },
    slow: { target: async () => 'slow' },
    query: { target: () => query },
  });
  const { inversify } = container;
  expect(inversify).toBeInstanceOf(Container);
  expect(inversify.get('db')).toBe(container.get('db'));
  expect(inversify.get('job')).not.toBe(inversify.get('job'));
  expect(await inversify.getAsync('slow')).toBe('slow');
  expect(inversify.get('query').value).toBe(query);
});

it('refuses a chain that Inversify would call circular, by its length', async () => {
  const services = { s0: { value: 0 } };
  for (let index = 1; index < 600; index++) services[`s${index}`] = { value: [`@s${index - 1}`] };
  expect(await diagnosticsOf({ services })).toMatchObject([{ code: 'limit', path: 'services.s200' }]);
});

it('works where code generation is forbidden', async () => {
  const main = `
    import { createContainer } from 'wirefile';
    const container = await createContainer();
    for (let round = 0; round < 1000; round++) container.get('job');
    console.log([...container.get('job')]);
  `;
  const config = `
    services:
      items: { value: [1, 2] }
      job: { target: global#Set, args: ['@items'], scope: transient }
  `;
  const { dir } = project({ 'main.js': main, 'services.yaml': config }, ['wirefile']);
  const result = await runNode(['--disallow-code-generation-from-strings', 'main.js'], { cwd: dir });
  expect(result).toMatchObject({ status: 0, stdout: '[ 1, 2 ]\n' });
});

it.each([0, 5, 40])('shares Inversify with an app that began to import it %i ms earlier', async (ms) => {
  const main = `
    import { createContainer } from 'wirefile';
    const importing = import('inversify');
    await new Promise((resolve) => setTimeout(resolve, ${ms}));
    const container = await createContainer({ services: {} });
    console.log(container.inversify instanceof (await importing).Container);
  `;
  const { dir } = project({ 'main.js': main }, ['wirefile', 'inversify']);
  expect(await runNode(['main.js'], { cwd: dir })).toMatchObject({ status: 0, stdout: 'true\n', stderr: '' });
});
