import { appOf, names, SCAN } from './app.js';

/** An app whose service "it" is the list of the arguments that a factory with these parameters gets. */
export function taking(head: string, parameters: string, { keys = '', services = '', files = {} } = {}) {
  return appOf(
    `${SCAN}services:\n  it: { target: ./src/all.js#take, autowire: true, ${keys} }\n  ${services}`,
    { 'all.ts': `${head}\nexport function take(${parameters}): unknown[] { return [...arguments]; }` },
    files,
  );
}

/** Those arguments, with each instance as the name of its class. */
export async function argumentsOf(...app: Parameters<typeof taking>) {
  return names(await (await taking(...app).open()).getAsync('it'));
}

/** The files of an installed package. `root` is the folder whose node_modules has it. */
export function packageFiles(name: string, types: string, code = '', { version = '1.0.0', root = '.' } = {}) {
  const folder = `${root}/node_modules/${name}`;
  return {
    [`${folder}/package.json`]: JSON.stringify({ name, version, type: 'module', main: 'index.js' }),
    [`${folder}/index.d.ts`]: types,
    [`${folder}/index.js`]: code,
  };
}
