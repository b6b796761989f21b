import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { ContainerModule } from 'inversify';
import { expect, it } from 'vitest';
import { createContainerSync } from 'wirefile';

function liveMegabytes() {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

it('lets go of containers that one synchronous loop makes and drops', () => {
  const module = new ContainerModule(({ bind }) => {
    for (let index = 0; index < 150; index++) bind(`s${index}`).to(Set);
  });
  const use = () =>
    createContainerSync({ services: { db: { target: Map } } }, { modules: [module] }).get('db');
  use();
  const before = liveMegabytes();
  for (let count = 0; count < 60; count++) use();
  // Each of them holds about a quarter of a megabyte.
  expect(liveMegabytes() - before).toBeLessThan(6);
});
