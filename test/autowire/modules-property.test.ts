import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConfigError, createContainer } from 'wirefile';
import { captureWarnings } from '../support/config.js';
import { project } from '../support/project.js';

const RUNS = { seed: 20, numRuns: Number(process.env.PROPERTY_RUNS ?? 40) };
const MODULES = ['m0', 'm1', 'm2', 'm3'];
const TYPES = ['A', 'B'];
/** A service that provides a type is called by one of few names, so that references in other modules may meet it. */
const NAMES = ['x', 'y', 'z'];
const PARAMETERS = {
  One: (type) => `got: ${type}`,
  Maybe: (type) => `got?: ${type}`,
  List: (type) => `got: ${type}[]`,
};

const PARTS = {
  'parts.js': [
    ...TYPES.flatMap((type) => [
      `export class Gives${type} {}`,
      ...Object.keys(PARAMETERS).map(
        (form) => `export class ${form}${type} { constructor(got) { this.got = got; } }`,
      ),
    ]),
    'export const hold = (got) => ({ got });',
  ].join('\n'),
  'parts.d.ts': TYPES.flatMap((type) => [
    `export interface ${type} { is${type}: true }`,
    `export declare class Gives${type} implements ${type} { is${type}: true }`,
    ...Object.entries(PARAMETERS).map(
      ([form, write]) => `export declare class ${form}${type} { constructor(${write(type)}); }`,
    ),
  ]).join('\n'),
};

const provider = fc.record({
  name: fc.constantFrom(...NAMES),
  type: fc.constantFrom(...TYPES),
  isPublic: fc.boolean(),
  hasType: fc.boolean(),
  isTagged: fc.boolean(),
});
/** Each module imports some of those before it. */
const apps = fc.tuple(
  ...MODULES.map((name, index) =>
    fc.record({
      name: fc.constant(name),
      imports: fc.subarray(MODULES.slice(0, index)),
      providers: fc.uniqueArray(provider, { maxLength: 2, selector: ({ name: own }) => own }),
    }),
  ),
);

/** Every module has all of these: each form of parameter for each type, a reference to each name, and a tag. */
const CONSUMERS = [
  ...TYPES.flatMap((type) =>
    Object.keys(PARAMETERS).map((form) => ({
      id: form + type,
      form,
      type,
      keys: { target: `./parts.js#${form}${type}`, autowire: true },
    })),
  ),
  ...NAMES.map((name) => ({
    id: `to-${name}`,
    form: 'reference',
    name,
    keys: { target: './parts.js#hold', args: [`@?${name}`] },
  })),
  { id: 'tagged', form: 'tag', keys: { target: './parts.js#hold', args: [{ $tagged: 'all' }] } },
];

function configOf({ name, imports, providers }, broken) {
  const consumers = CONSUMERS.filter(({ id }) => !broken.has(`${name}.${id}`));
  const keysOf = (one) => ({
    target: `./parts.js#Gives${one.type}`,
    properties: { id: `${name}.${one.name}` },
    tags: one.isTagged ? ['all'] : [],
    ...(one.hasType && { type: `./parts.js#${one.type}` }),
  });
  return {
    module: name,
    imports: imports.map((other) => `./${other}.json`),
    exports: [
      ...providers.filter(({ isPublic }) => isPublic).map((one) => one.name),
      ...consumers.map(({ id }) => id),
    ],
    services: Object.fromEntries([
      ...providers.map((one) => [one.name, keysOf(one)]),
      ...consumers.map(({ id, keys }) => [id, keys]),
    ]),
  };
}

/** The ids that each consumer gets. A consumer that cannot be wired gets the code of its error. */
async function outcomes(files, modules, broken = new Map()) {
  for (const module of modules)
    files.write(`${module.name}.json`, JSON.stringify(configOf(module, broken), undefined, 1));
  try {
    const container = await createContainer(files.config);
    const found = new Map(broken);
    for (const { name } of modules) {
      for (const { id } of CONSUMERS.filter((one) => !broken.has(`${name}.${one.id}`)))
        found.set(
          `${name}.${id}`,
          [(await container.getAsync(`${name}.${id}`)).got ?? []].flat().map((one) => one.id),
        );
    }
    return found;
  } catch (error) {
    if (!(error instanceof ConfigError) || broken.size > 0) throw error;
    const errors = error.diagnostics.filter(({ severity }) => severity === 'error');
    return outcomes(
      files,
      modules,
      new Map(errors.map(({ path, code }) => [/^services\.(\w+\.[\w-]+)/.exec(path)[1], code])),
    );
  }
}

/** Adds a provider to one module, and compares what `isProtected` consumers of the others get. Gives how many were wired. */
async function checkAdding(isPublic, isProtected) {
  captureWarnings();
  const files = project({
    ...PARTS,
    'services.yaml': `imports: [${MODULES.map((name) => `./${name}.json`)}]`,
  });
  let wired = 0;
  const property = fc.asyncProperty(
    apps,
    fc.constantFrom(...MODULES),
    provider,
    async (modules, host, added) => {
      const taken = modules.find(({ name }) => name === host).providers.map(({ name }) => name);
      const name = taken.includes(added.name) ? NAMES.find((one) => !taken.includes(one)) : added.name;
      const grown = modules.map((one) =>
        one.name === host ? { ...one, providers: [...one.providers, { ...added, name, isPublic }] } : one,
      );
      const [before, after] = [await outcomes(files, modules), await outcomes(files, grown)];
      for (const module of modules.filter((one) => one.name !== host)) {
        for (const consumer of CONSUMERS) {
          const id = `${module.name}.${consumer.id}`;
          if (consumer.form === 'tag') {
            expect(after.get(id).includes(`${host}.${name}`), id).toBe(added.isTagged);
          } else if (isProtected(module, consumer)) {
            expect(after.get(id), id).toEqual(before.get(id));
            if (Array.isArray(before.get(id)) && before.get(id).length > 0) wired++;
          }
        }
      }
    },
  );
  await fc.assert(property, RUNS);
  return wired;
}

describe('adding a service to one module', () => {
  it("never changes what another module's services get if it is private, except through a tag", async () => {
    expect(await checkAdding(false, () => true)).toBeGreaterThan(RUNS.numRuns);
  });

  it('changes nothing that another module provides for itself if it is public, except in a list', async () => {
    const providesItself = ({ providers }, { form, type, name }) =>
      form !== 'List' && providers.some((one) => one.type === type || one.name === name);
    expect(await checkAdding(true, providesItself)).toBeGreaterThan(RUNS.numRuns);
  });
});
