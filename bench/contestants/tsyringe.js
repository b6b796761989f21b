import { lines } from '../app.js';

const LIFECYCLES = { singleton: 'Singleton', transient: 'Transient', request: 'ContainerScoped' };

function registration({ id, name, scope, needs }) {
  return `${needs.map((need, index) => `inject('${need}')(${name}, undefined, ${index}); `).join('')}injectable()(${name});
container.register('${id}', { useClass: ${name} }, { lifecycle: Lifecycle.${LIFECYCLES[scope]} });`;
}

const SERVE = `
export async function serve(request) {
  const child = container.createChildContainer();
  child.register('request', { useValue: request });
  const handler = child.resolve('handler');
  await child.dispose();
  return handler;
}`;

export const tsyringe = {
  name: 'tsyringe',
  library: 'tsyringe',
  polyfill: 'reflect-metadata',
  write: (app) => ({
    'wiring.js': `
import 'reflect-metadata';
import { container, inject, injectable, Lifecycle } from 'tsyringe';
${app.imports}
${lines(app.classes, registration)}
export const get = (id) => container.resolve(id);
${app.hasScopes ? SERVE : ''}`,
  }),
};
