import { lines } from '../app.js';

/** No container: a function for each service. It shows what the work itself costs, and is not a peer. */
export const handWritten = {
  name: 'hand-written',
  write(app) {
    const perRequest = app.classes.filter(({ scope }) => scope === 'request');
    const shared = app.classes.filter(({ scope }) => scope !== 'request');
    const getters = new Map(shared.map(({ id, name }) => [id, `get${name}()`]));
    const build = ({ name, needs }) => `new ${name}(${needs.map((id) => getters.get(id) ?? id).join(', ')})`;
    const getter = (service) =>
      service.scope === 'transient'
        ? `const get${service.name} = () => ${build(service)};`
        : `let ${service.id}; const get${service.name} = () => (${service.id} ??= ${build(service)});`;
    const serve = `
export async function serve(request) {
${lines(perRequest, (service) => `  const ${service.id} = ${build(service)};`)}
  return handler;
}`;
    return {
      'wiring.js': `
${app.imports}
${lines(shared, getter)}
const getters = new Map([${shared.map(({ id, name }) => `['${id}', get${name}]`).join(', ')}]);
export const get = (id) => getters.get(id)();
${app.hasScopes ? serve : ''}`,
    };
  },
};
