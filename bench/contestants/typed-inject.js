import { lines } from '../app.js';

function provider({ id, name, scope }) {
  return `.provideClass('${id}', ${name}, Scope.${scope === 'transient' ? 'Transient' : 'Singleton'})`;
}

// Each provider is a child injector, and disposing the first disposes those after it.
const serve = (classes) => `
export async function serve(request) {
  const scope = injector.provideValue('request', request);
  const handler = scope${classes.map(provider).join('')}.resolve('handler');
  await scope.dispose();
  return handler;
}`;

export const typedInject = {
  name: 'typed-inject',
  library: 'typed-inject',
  cannot: { scale: 'its chain of injectors overflows the stack at 20,000' },
  write(app) {
    const perRequest = app.classes.filter(({ scope }) => scope === 'request');
    const shared = app.classes.filter(({ scope }) => scope !== 'request');
    return {
      'wiring.js': `
import { createInjector, Scope } from 'typed-inject';
${app.imports}
${lines(app.classes, ({ name, needs }) => `${name}.inject = ${JSON.stringify(needs)};`)}
let injector = createInjector();
${lines(shared, (service) => `injector = injector${provider(service)};`)}
export const get = (id) => injector.resolve(id);
${app.hasScopes ? serve(perRequest) : ''}`,
    };
  },
};
