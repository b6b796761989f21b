import { lines } from '../app.js';

const LIFETIMES = { singleton: 'singleton', transient: 'transient', request: 'scoped' };

const SERVE = `
export async function serve(request) {
  const scope = container.createScope();
  scope.register({ request: asValue(request) });
  const handler = scope.resolve('handler');
  await scope.dispose();
  return handler;
}`;

/** In CLASSIC mode, which its README recommends for Node as the faster one. */
export const awilix = {
  name: 'awilix',
  library: 'awilix',
  write: (app) => ({
    'wiring.js': `
import { asClass, asValue, createContainer, InjectionMode } from 'awilix';
${app.imports}
const container = createContainer({ injectionMode: InjectionMode.CLASSIC });
container.register({
${lines(app.classes, ({ id, name, scope }) => `  ${id}: asClass(${name}).${LIFETIMES[scope]}(),`)}
});
export const get = (id) => container.resolve(id);
${app.hasScopes ? SERVE : ''}`,
  }),
};
